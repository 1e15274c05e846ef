"""Self check-in policies for a festival, a section or a shift, and exceptions for single people."""

from datetime import datetime
from typing import Any

from pydantic import Field
from sqlalchemy import ColumnElement, and_, delete, or_, select

from portal.core.db.database import db
from portal.core.fields import Fields, Id, Line
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.self_check_in import Access, EligibleSet, Mode, Policy, Scope, Window, policy_in_force
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.shifts.models import Location, Shift
from portal.volunteering.models import CheckInOverride, CheckInPolicy, Scoped


class ScopeFields(Fields):
    scope_type: Scope
    scope_id: Id | None = Field(None, description="The section's or the shift's.")


class PolicyFields(ScopeFields):
    mode: Mode
    eligible_set: EligibleSet = EligibleSet.ALL_MEMBERS
    require_event_code: bool = True
    require_linked_user: bool = False


class OverrideFields(ScopeFields):
    participant_id: Id
    access: Access
    reason: Line = None


def save(festival: Festival, fields: PolicyFields, existing: CheckInPolicy | None = None) -> CheckInPolicy:
    """Saves a policy. A scope has one policy, so a new one takes the place of the one before."""
    scope = _scope(festival, fields)
    same = db.session.scalar(CheckInPolicy.of(festival.id).filter_by(**scope))
    return records.write(CheckInPolicy, festival, _the_one(existing, same), fields.model_dump() | scope)


def save_override(
    festival: Festival, fields: OverrideFields, existing: CheckInOverride | None = None
) -> CheckInOverride:
    Participant.checked_ids(festival.id, [fields.participant_id], "participant_id")
    scope = _scope(festival, fields)
    same = db.session.scalar(CheckInOverride.of(festival.id).filter_by(participant_id=fields.participant_id, **scope))
    return records.write(CheckInOverride, festival, _the_one(existing, same), fields.model_dump() | scope)


def policy_of(shift: Shift) -> Policy:
    stored = db.session.scalars(select(CheckInPolicy).where(_applies(CheckInPolicy, shift)))
    return policy_in_force(
        {each.scope_type: Policy(*(getattr(each, name) for name in Policy._fields)) for each in stored}
    )


def overrides_of(shift: Shift, participant_id: int) -> frozenset[Access]:
    own = select(CheckInOverride.access).filter_by(participant_id=participant_id)
    return frozenset(db.session.scalars(own.where(_applies(CheckInOverride, shift))))


def window_of(shift: Shift) -> Window:
    return Window.around(shift.due_at, shift.ends_at)


def is_open(shift: Shift, now: datetime) -> bool:
    return window_of(shift).holds(now) and policy_of(shift).mode is not Mode.DISABLED and has_a_position(shift)


def has_a_position(shift: Shift) -> bool:
    """Tells whether the shift is on the map. Otherwise nobody can check themselves in."""
    return db.session.scalar(select(Location.lat).filter_by(id=shift.location_id)) is not None


def own_policy(shift: Shift) -> CheckInPolicy | None:
    return db.session.scalar(CheckInPolicy.of(shift.festival_id).filter_by(scope_type=Scope.SHIFT, scope_id=shift.id))


def forget_shift(shift: Shift) -> None:
    """Removes the shift's policy for self check-in, and the exceptions from it."""
    _forget(Scope.SHIFT, shift.id)


def forget_section(group: Group) -> None:
    """Removes the section's policy for self check-in, and the exceptions from it."""
    _forget(Scope.SECTION, group.id)


def forget_person(participant: Participant) -> None:
    """Removes the participant's exceptions from the policies for self check-in."""
    db.session.execute(delete(CheckInOverride).filter_by(participant_id=participant.id))


def _forget(scope: Scope, scope_id: int) -> None:
    for model in (CheckInPolicy, CheckInOverride):
        db.session.execute(delete(model).filter_by(scope_type=scope, scope_id=scope_id))


def _the_one(existing: records.R | None, same_scope: records.R | None) -> records.R | None:
    if existing and same_scope and existing is not same_scope:
        raise invalid("scope_id", _("There is already one like this."))
    return existing or same_scope


def _scope(festival: Festival, fields: ScopeFields) -> dict[str, Any]:
    if fields.scope_type is Scope.FESTIVAL:
        return {"scope_type": Scope.FESTIVAL, "scope_id": festival.id}
    if fields.scope_id is None:
        raise invalid("scope_id", _("This is required."))
    (Shift if fields.scope_type is Scope.SHIFT else Group).checked_ids(festival.id, [fields.scope_id], "scope_id")
    return {"scope_type": fields.scope_type, "scope_id": fields.scope_id}


def _applies(model: type[Scoped], shift: Shift) -> ColumnElement[bool]:
    levels = {Scope.SHIFT: shift.id, Scope.SECTION: shift.section_id, Scope.FESTIVAL: shift.festival_id}
    at_a_level = (and_(model.scope_type == scope, model.scope_id == id_) for scope, id_ in levels.items())
    return and_(model.festival_id == shift.festival_id, or_(*at_a_level))
