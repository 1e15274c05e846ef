"""The definitions of extra fields."""

from datetime import datetime

from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.reports.shapes import Cell, Table
from portal.scanning.models import Checkpoint


def definition_list(festival: Festival, wanted: Fields, now: datetime) -> list[Table]:
    names = {each.id: each.name for each in Checkpoint.all_of(festival.id)}
    headings = [_("Name"), _("Type"), _("Options"), _("Several can be chosen"), _("Private to organisers")]
    headings += [_("Asked for on links"), _("Shown at the desk"), _("Shown at checkpoints")]
    rows: list[list[Cell]] = [
        [
            each.label,
            each.field_type,
            "; ".join(each.options),
            each.multiple,
            each.private,
            each.ask_on_links and not each.private,
            each.show_at_desk,
            "; ".join(names[id_] for id_ in each.show_at_checkpoint_ids if id_ in names),
        ]
        for each in definitions.of_festival(festival)
    ]
    return [Table("participant-fields", _("Extra fields"), headings, rows)]
