"""An organisation's name, and whether its members need a second factor."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import delete, select
from sqlalchemy.exc import IntegrityError

from portal.accounts.models import Membership, User
from portal.accounts.permissions import Actor
from portal.accounts.security import factors
from portal.accounts.security.models import FactorRequirement, SecondFactor
from portal.core import audit
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Name
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.festivals.models import Organisation


class OrganisationFields(Fields):
    name: Name
    requires_second_factor: bool = Field(False, description="For pages. Tokens, paired devices and links are spared.")


def fields_of(organisation_id: int) -> OrganisationFields:
    name = db.session.get_one(Organisation, organisation_id).name
    return OrganisationFields(name=name, requires_second_factor=requires_second_factor(organisation_id))


def requires_second_factor(organisation_id: int) -> bool:
    return db.session.get(FactorRequirement, organisation_id) is not None


def members_without_factor(organisation_id: int) -> Sequence[str]:
    members = select(User.email).join(Membership).where(Membership.organisation_id == organisation_id)
    return db.session.scalars(members.where(User.id.not_in(select(SecondFactor.user_id))).order_by(User.email)).all()


def update(actor: Actor, fields: OrganisationFields) -> None:
    lock(Organisation, [actor.organisation_id])
    if fields.requires_second_factor != requires_second_factor(actor.organisation_id):
        _switch(actor, fields.requires_second_factor)
    db.session.get_one(Organisation, actor.organisation_id).name = fields.name
    try:
        db.session.flush()
    except IntegrityError:
        raise conflict("already_exists", _("Another organisation has this name."), "name") from None


def _switch(actor: Actor, on: bool) -> None:
    if not on:
        db.session.execute(delete(FactorRequirement).filter_by(organisation_id=actor.organisation_id))
    elif factors.method_of(actor.user_id):
        db.session.add(FactorRequirement(organisation_id=actor.organisation_id))
    else:
        message = _("Set up a second factor for your own account first.")
        raise conflict("no_second_factor", message, "requires_second_factor")
    action = "second_factor_required" if on else "second_factor_optional"
    audit.record(action, "organisations", organisation_id=actor.organisation_id)
