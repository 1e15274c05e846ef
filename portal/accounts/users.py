"""Creating accounts, and signing in."""

import hmac
from collections.abc import Sequence
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import Field
from sqlalchemy import select

from portal.accounts.models import Membership, Role, User
from portal.accounts.permissions import Actor
from portal.core.database import db
from portal.core.fields import Email, Fields, Name, tidy_line
from portal.core.keys import current_keys
from portal.core.problems import Problem, conflict, forbidden
from portal.core.rate_limits import check_attempts, count_attempt
from portal.core.translation import _
from portal.festivals.models import Organisation

DEMO_EMAIL = "demo@stagedoor.example"
_FAILED_SIGN_INS, _WITHIN_SECONDS = 10, 300  # For one address from one client.

_hasher = PasswordHasher()


class OwnerFields(Fields):
    organisation: Name
    email: Email
    password: str = Field(min_length=8, max_length=1024)


def create_owner(fields: OwnerFields) -> User:
    """Creates the organisation too, if it is new."""
    if find_user(fields.email):
        raise conflict("already_exists", _("There is already an account for %(email)s.", email=fields.email), "email")
    user = User(email=fields.email.lower(), password_hash=_hasher.hash(fields.password))
    organisation = db.session.scalar(select(Organisation).where(Organisation.name == fields.organisation))
    organisation = organisation or Organisation(name=fields.organisation)
    db.session.add_all([user, organisation])
    db.session.flush()
    db.session.add(Membership(user_id=user.id, organisation_id=organisation.id, role=Role.OWNER))
    db.session.flush()
    return user


def find_user(email: str) -> User | None:
    return db.session.scalar(select(User).where(User.email == tidy_line(email).lower()))


def of_organisation(organisation_id: int) -> Sequence[User]:
    members = select(User).join(Membership).where(Membership.organisation_id == organisation_id)
    return db.session.scalars(members.order_by(User.email)).all()


def find_signed_in(sign_in_key: str) -> User | None:
    return db.session.scalar(select(User).where(User.sign_in_key == sign_in_key))


def authenticate(email: str, password: str, client: str) -> User:
    attempts = {f"sign-in:{client}:{tidy_line(email).lower()}": _FAILED_SIGN_INS}
    check_attempts(attempts)
    user = find_user(email)
    # An unknown address takes as long as a wrong password, and gets the same answer.
    if _matches(user.password_hash if user else _decoy_hash(), password) and user:
        return user
    count_attempt(attempts, _WITHIN_SECONDS)
    raise Problem(422, "wrong_sign_in", _("The email address or the password is wrong."))


def find_membership(user: User) -> Membership | None:
    """A volunteer's account belongs to no organisation."""
    return db.session.scalar(select(Membership).where(Membership.user_id == user.id).order_by(Membership.id))


def get_membership(user: User) -> Membership:
    membership = find_membership(user)
    if membership is None:
        raise forbidden()
    return membership


def actor_for(user: User) -> Actor:
    membership = get_membership(user)
    return Actor(user.id, membership.organisation_id, membership.role)


def setup_token() -> str | None:
    """The secret of the first-run link, for as long as there is no account but the demo's."""
    return None if first_real_user() else current_keys().derive("set-up link")[:32]


def first_real_user() -> User | None:
    return db.session.scalar(select(User).join(Membership).where(User.email != DEMO_EMAIL).order_by(User.id).limit(1))


def opens_setup(token: str) -> bool:
    expected = setup_token()
    return expected is not None and hmac.compare_digest(token.encode(errors="replace"), expected.encode())


def _matches(password_hash: str, password: str) -> bool:
    try:
        return _hasher.verify(password_hash, password)
    except VerificationError:
        return False


@cache
def _decoy_hash() -> str:
    return _hasher.hash("no such account")
