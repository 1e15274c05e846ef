"""The organisation's members, and applications to become one."""

from collections.abc import Iterable

from sqlalchemy import Select, select

from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.problems import not_found
from portal.core.security.secret_links import new_stored_token
from portal.festivals import records
from portal.festivals.models import Festival, Organisation
from portal.messaging import notices
from portal.registration import letters, places
from portal.registration.invitations import InvitationFields, RequestFields, names_by_email
from portal.registration.models import Member, MemberStatus, RegistrationForm

_APPLICANTS_AT_A_TIME = 20


def of(organisation_id: int) -> Select[Member]:
    return select(Member).filter_by(organisation_id=organisation_id)


def find(organisation_id: int, email: str) -> Member | None:
    return db.session.scalar(of(organisation_id).filter_by(email=email.lower()))


def get(organisation_id: int, member_id: int) -> Member:
    if member := db.session.scalar(of(organisation_id).filter_by(id=member_id)):
        return member
    raise not_found()


def admit(organisation_id: int, fields: InvitationFields) -> Member:
    """Makes someone a member. Someone who applied at a form is mailed their link to it."""
    member = find(organisation_id, fields.email) or _add(organisation_id, fields)
    if member.status is MemberStatus.APPLIED and member.form_id:
        form = db.session.get_one(RegistrationForm, member.form_id)
        _mail_link(db.session.get_one(Festival, form.festival_id), form, member)
    member.status = MemberStatus.ACTIVE
    db.session.flush()
    return member


def admit_many(organisation_id: int, people: Iterable[InvitationFields]) -> None:
    names = names_by_email(people)
    theirs = of(organisation_id).where(Member.email.in_(names))
    applied = db.session.scalars(theirs.where(Member.status != MemberStatus.ACTIVE)).all()
    for some in work.in_turns([member.email for member in applied], _APPLICANTS_AT_A_TIME):
        for email in some:
            admit(organisation_id, InvitationFields(email=email))
    lock(Organisation, [organisation_id])
    known = set(db.session.scalars(theirs.with_only_columns(Member.email)))
    same = {"organisation_id": organisation_id, "status": MemberStatus.ACTIVE}
    new = ({"email": email, "name": name} for email, name in names.items() if email not in known)
    records.add_many(Member, [same | each | new_stored_token()._asdict() for each in new])


def remove(member: Member) -> None:
    db.session.delete(member)


def apply(festival: Festival, form: RegistrationForm, fields: RequestFields) -> None:
    """Applies for membership. Someone who is a member gets their link, and the asker cannot tell which happened."""
    places.lock_form(form)
    member = find(festival.organisation_id, fields.email)
    if member is None:
        member = _add(festival.organisation_id, fields)
        member.message, member.form_id = fields.message, form.id
    elif member.status is MemberStatus.ACTIVE:
        _mail_link(festival, form, member)


def _add(organisation_id: int, fields: InvitationFields) -> Member:
    email = fields.email.lower()
    member = Member(organisation_id=organisation_id, email=email, name=fields.name, status=MemberStatus.APPLIED)
    db.session.add(member.with_new_token())
    return member


def _mail_link(festival: Festival, form: RegistrationForm, member: Member) -> None:
    notices.send(festival, [letters.membership(festival, form, member.email, member.token)])
