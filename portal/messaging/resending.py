"""Sends a mail again: to the address that its reader has today, and with the link that works today."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from flask import current_app
from sqlalchemy import func, select
from werkzeug.exceptions import HTTPException

from portal.core import wiring
from portal.core.db.database import batches, db
from portal.core.i18n.translation import _
from portal.core.mail import queueing
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail, MailStatus
from portal.core.mail.queueing import Envelope
from portal.core.problems import Problem, conflict
from portal.core.wiring import Declaration
from portal.festivals.models import Festival
from portal.participants.models import Participant


@dataclass
class Draft:
    """A mail that is about to go again."""

    mail: Mail
    recipient: str
    letter: Letter
    person: Participant | None
    secret: str = ""  # The one in its link.
    refusal: Problem | None = None

    def use_secret(self, secret: str) -> None:
        letter, old = self.letter, self.secret
        self.letter = replace(
            letter,
            url=letter.url.replace(old, secret),
            subject=letter.subject.replace(old, secret),
            text=letter.text.replace(old, secret),
            body_html=letter.body_html and letter.body_html.replace(old, secret),
            links=[(text, url.replace(old, secret)) for text, url in letter.links],
        )


@dataclass(frozen=True)
class OnResend(Declaration):
    """Brings up to date the mails whose link leads to a page, or sets their `refusal`."""

    endpoint: str
    run: Callable[[Festival, Sequence[Draft]], None]

    @property
    def key(self) -> Hashable:
        return self.endpoint


class Resent(NamedTuple):
    resent: int
    left_out: int


def resend(festival: Festival, mail: Mail) -> Mail:
    """Returns the mail that is on its way. It is a new one where the log must keep that another address has the old."""
    queueing.need_server()
    [draft] = _drafts(festival, [mail])
    if draft.refusal:
        raise draft.refusal
    envelope, mail_id = Envelope(draft.recipient, draft.letter, mail.participant_id), mail.id
    if mail.status is MailStatus.SENT and draft.recipient != mail.recipient:
        [mail_id] = queueing.post(festival.id, [envelope])
    else:
        queueing.post_again({mail_id: envelope})
    return db.session.get_one(Mail, mail_id, populate_existing=True)


def resend_failed(festival: Festival) -> Resent:
    """Leaves out the mails that cannot go, and those to someone who has been sent the same since."""
    queueing.need_server()
    own = Mail.festival_id == festival.id
    failed = db.session.scalars(select(Mail).where(own, Mail.status == MailStatus.FAILED).order_by(Mail.id)).all()
    same = (Mail.participant_id, Mail.subject)
    newest = select(*same, func.max(Mail.id)).where(own, Mail.participant_id.is_not(None)).group_by(*same)
    latest = {(person_id, subject): mail_id for person_id, subject, mail_id in db.session.execute(newest)}
    wanted = [mail for mail in failed if latest.get((mail.participant_id, mail.subject), mail.id) == mail.id]
    drafts = [draft for batch in batches(wanted) for draft in _drafts(festival, batch) if draft.refusal is None]
    queueing.post_again({each.mail.id: Envelope(each.recipient, each.letter) for each in drafts}, only_if_failed=True)
    return Resent(len(drafts), len(failed) - len(drafts))


def link_has_ended() -> Problem:
    return conflict("link_ended", _("The link in this mail no longer works. Send a new one instead."))


def _drafts(festival: Festival, mails: Sequence[Mail]) -> list[Draft]:
    listed = Participant.of(festival.id).where(Participant.id.in_({mail.participant_id for mail in mails} - {None}))
    people = {person.id: person for person in db.session.scalars(listed)}
    drafts = [_draft(mail, people.get(mail.participant_id or 0)) for mail in mails]
    by_page: dict[str, list[Draft]] = defaultdict(list)
    for draft in drafts:
        if draft.refusal is None:
            endpoint, values = _page_at(draft.letter.url)
            draft.secret = str(values.get("token") or values.get("key") or "")
            by_page[endpoint].append(draft)
    for step in wiring.declared(OnResend):
        if step.endpoint in by_page:
            step.run(festival, by_page[step.endpoint])
    return drafts


def _draft(mail: Mail, person: Participant | None) -> Draft:
    draft = Draft(mail, mail.recipient, Letter.unsealed(mail.sealed_letter), person)
    if person and person.email:
        draft.recipient = person.email
    elif person:
        draft.refusal = conflict("no_email", _("There is no email address for %(name)s.", name=person.name))
    elif mail.participant_id:
        draft.refusal = conflict("participant_deleted", _("This mail is for someone who is no longer on the list."))
    return draft


def _page_at(url: str) -> tuple[str, dict[str, Any]]:
    try:
        endpoint, values = current_app.url_map.bind("").match(urlsplit(url).path)
    except HTTPException:
        return "", {}
    return endpoint, dict(values)
