"""A festival's mail log."""

from sqlalchemy import func, select

from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, paginate
from portal.core.fields import Id, Line
from portal.core.mail.models import Mail, MailStatus
from portal.core.problems import not_found
from portal.festivals.models import Festival


class MailQuery(Paging):
    q: Line = None
    status: MailStatus | None = None
    participant_id: Id | None = None


def find_mails(festival: Festival, query: MailQuery) -> Page[Mail]:
    equal = {name: value for name, value in query.filters().items() if name != "q"}
    mails = select(Mail).filter_by(festival_id=festival.id, **equal)
    if query.q:
        mails = mails.where(func.lower(Mail.recipient).contains(query.q.lower(), autoescape=True))
    return paginate(mails, query, {"id": Mail.id}, "-id")


def count_by_status(festival: Festival) -> dict[MailStatus, int]:
    counted = select(Mail.status, func.count()).filter_by(festival_id=festival.id).group_by(Mail.status)
    return dict.fromkeys(MailStatus, 0) | dict(db.session.execute(counted).all())


def get_mail(festival: Festival, mail_id: int) -> Mail:
    if mail := db.session.scalar(select(Mail).filter_by(festival_id=festival.id, id=mail_id)):
        return mail
    raise not_found()
