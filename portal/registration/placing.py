"""The crowd type and the groups that accepting gives someone, and taking those back."""

from collections.abc import Iterable
from typing import Any

from pydantic import Field

from portal.core.db.database import db
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.participants import crowd_types, members
from portal.participants.fields import ChoosesType
from portal.participants.models import Group, Participant
from portal.registration.models import RegistrationForm, Response


class PlacementFields(ChoosesType):
    """What is chosen on accepting. What is null is as the form says."""

    participant_type: ParticipantType | None = Field(None, description="For new people who get no crowd type.")
    crowd_type_id: Id | None = Field(None, description="The form's is for new people only. This is for anyone.")
    group_ids: list[Id] | None = Field(None, max_length=100, description="In place of the form's `group_ids`.")


def check(festival: Festival, crowd_type_id: int | None, group_ids: Iterable[int] | None) -> None:
    if crowd_type_id:
        crowd_types.referenced(festival, crowd_type_id)
    for group in Group.all_referenced(festival.id, group_ids or (), "group_ids"):
        if group.kind is GroupKind.FORM:
            raise invalid("group_ids", _("%(name)s is the group of a form, which fills it.", name=group.name))
        if group.kind is GroupKind.CROWD_TYPE:
            raise invalid("group_ids", _("%(name)s is a crowd type. Choose it as the type.", name=group.name))


def decided(form: RegistrationForm, chosen: PlacementFields, is_new: bool) -> dict[str, Any]:
    """Returns a response's `placement`. It is kept, since someone known is placed only once they have confirmed."""
    usual = form.crowd_type_id if is_new and not chosen.participant_type else None
    group_ids = form.group_ids if chosen.group_ids is None else chosen.group_ids
    return {"crowd_type_id": chosen.crowd_type_id or usual, "group_ids": list(group_ids)}


def place(festival: Festival, response: Response, person: Participant) -> None:
    """Carries out a response's placement once, and notes what that changed."""
    if not response.placement or "joined" in response.placement:
        return
    groups = _still_there(festival, [response.placement["crowd_type_id"], *response.placement["group_ids"]])
    had, type_before = set(members.group_ids_of([person.id])[person.id] if groups else ()), person.participant_type
    for group in groups:
        if group.kind is GroupKind.CROWD_TYPE:
            crowd_types.assign(festival, [person.id], group.id)
    members.add(festival.id, [(person.id, group.id) for group in groups])
    has = had
    if groups:
        db.session.flush()
        db.session.refresh(person)
        has = set(members.group_ids_of([person.id])[person.id])
    changed = {"joined": sorted(has - had), "left": sorted(had - has), "types": [type_before, person.participant_type]}
    response.placement = response.placement | changed


def take_back(festival: Festival, placement: dict[str, Any], person: Participant) -> None:
    """Undoes what `place` changed, but not what someone has changed since."""
    has = set(members.group_ids_of([person.id])[person.id])
    leaving = [group for group in _still_there(festival, placement.get("joined", ())) if group.id in has]
    for group in leaving:
        members.remove(group, [person.id])
    if any(group.kind is GroupKind.CROWD_TYPE for group in leaving):
        person.participant_type = ParticipantType(placement["types"][0])
        db.session.flush()
        members.add(festival.id, [(person.id, group.id) for group in _still_there(festival, placement["left"])])


def _still_there(festival: Festival, group_ids: Iterable[int | None]) -> list[Group]:
    ids = list(filter(None, group_ids))
    return list(db.session.scalars(Group.of(festival.id).where(Group.id.in_(ids)))) if ids else []
