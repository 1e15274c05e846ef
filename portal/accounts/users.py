"""Creating and finding accounts."""

import hmac
from collections.abc import Collection, Sequence

from sqlalchemy import func, select
from sqlalchemy.exc import IntegrityError

from portal.accounts.models import Membership, Role, User
from portal.accounts.security import passwords
from portal.accounts.security.models import UnprovedAddress
from portal.accounts.security.passwords import Password as Password
from portal.core.db.database import db
from portal.core.fields import Email, Fields, Line, Name, tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import Problem, conflict
from portal.core.security.keys import current_keys
from portal.festivals.models import Organisation

DEMO_EMAIL = "demo@stagedoor.example"
BY_NAME = func.lower(func.coalesce(User.full_name, User.email))


class NameFields(Fields):
    full_name: Line = None


class OwnerFields(NameFields):
    organisation: Name
    email: Email
    password: Password


def create_owner(fields: OwnerFields) -> User:
    """Creates the organisation too, if it is new. Only the operator can, so the address counts as proved."""
    user = _create(fields.email, fields.password, fields.full_name)
    organisation = db.session.scalar(select(Organisation).where(Organisation.name == fields.organisation))
    organisation = organisation or Organisation(name=fields.organisation)
    db.session.add(organisation)
    db.session.flush()
    db.session.add(Membership(user_id=user.id, organisation_id=organisation.id, role=Role.OWNER))
    db.session.flush()
    return user


def create_invited(email: str, password: str) -> User:
    """Makes an account for whoever holds an invitation, which need not be whoever reads the address's mail."""
    user = _create(email, password)
    db.session.add(UnprovedAddress(user_id=user.id))
    db.session.flush()
    return user


def open_or_create_invited(email: str, password: str, client: str) -> User:
    """Takes the one password that an invitation's page asks for, so that the page need not say which it is for."""
    return authenticate(email, password, client) if find_user(email) else create_invited(email, password)


def rename(user: User, fields: NameFields) -> None:
    user.full_name = fields.full_name


def find_user(email: str) -> User | None:
    return db.session.scalar(select(User).where(User.email == tidy_line(email).lower()))


def of_organisation(organisation_id: int) -> Sequence[User]:
    members = select(User).join(Membership).where(Membership.organisation_id == organisation_id)
    return db.session.scalars(members.order_by(BY_NAME)).all()


def authenticate(email: str, password: str, client: str, marks: Collection[str] = ()) -> User:
    """Checks the password alone: there may be a second factor. It commits, so call it before writing or locking."""
    return passwords.check(find_user(email), tidy_line(email).lower(), password, client, marks)


def setup_token() -> str | None:
    """Returns the secret of the first-run link, for as long as there is no owner but the demo's."""
    return None if first_real_user() else current_keys().derive("set-up link")[:32]


def first_real_user() -> User | None:
    owners = select(User).join(Membership).where(Membership.role == Role.OWNER, User.email != DEMO_EMAIL)
    return db.session.scalar(owners.order_by(User.id).limit(1))


def opens_setup(token: str) -> bool:
    expected = setup_token()
    return expected is not None and hmac.compare_digest(token.encode(errors="replace"), expected.encode())


def taken(email: str) -> Problem:
    return conflict("already_exists", _("There is already an account for %(email)s.", email=email), "email")


def _create(email: str, password: str, full_name: str | None = None) -> User:
    user = User(email=email.lower(), full_name=full_name, password_hash=passwords.hashed(password))
    db.session.add(user)
    try:
        db.session.flush()
    except IntegrityError:
        raise taken(email) from None
    return user
