"""The definitions of extra fields."""

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import Stamped
from portal.extra_fields import definitions
from portal.extra_fields.definitions import DefinitionFields, FoldFields
from portal.extra_fields.models import ExtraField
from portal.festivals.models import Festival

blueprint = routes("Extra fields")


class ParticipantFieldOut(DefinitionFields, Stamped):
    pass


Collection(
    ExtraField,
    DefinitionFields,
    ParticipantFieldOut,
    definitions.save,
    definitions.delete,
    to_read=Permission.VIEW_PEOPLE,
    to_write=Permission.MANAGE_PEOPLE,
    sorts=("id", "label"),
).register(blueprint)


@blueprint.post("/participant-fields/<int:id>/fold")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(FoldFields, arg_name="fields")
@blueprint.output(ParticipantFieldOut)
def fold_spellings(festival: Festival, id: int, fields: FoldFields) -> ParticipantFieldOut:
    """Fold spellings into an option, or rename one."""
    record = ExtraField.get_locked(festival.id, id)
    definitions.fold(festival, record, dict.fromkeys(filter(None, fields.spellings), fields.into))
    return ParticipantFieldOut.model_validate(record)
