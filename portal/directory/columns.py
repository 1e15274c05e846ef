"""Which columns the master list shows beside the name."""

from collections.abc import Iterable, Sequence
from typing import Annotated

from pydantic import Field
from sqlalchemy import delete, select

from portal.core.db.database import db, upsert
from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.directory import attributes
from portal.directory.attributes import Attribute
from portal.directory.models import KeptColumns
from portal.festivals.models import Festival

USUAL = ("person.affiliation", "person.role", "person.type", "person.holds")
MOST_COLUMNS = 25

Keys = Annotated[list[Annotated[str, Field(min_length=1, max_length=300)]], Field(max_length=MOST_COLUMNS)]


class ColumnFields(Fields):
    columns: Keys


def keys_kept_by(festival: Festival, user_id: int) -> list[str]:
    kept = db.session.scalar(select(KeptColumns.columns).filter_by(festival_id=festival.id, user_id=user_id))
    return list(USUAL) if kept is None else kept


def keep(festival: Festival, user_id: int, keys: Sequence[str] | None) -> None:
    """Keeps someone's choice for this festival. None gives them the usual columns again."""
    own = {"festival_id": festival.id, "user_id": user_id}
    if keys is None:
        db.session.execute(delete(KeptColumns).filter_by(**own))
        return
    chosen = {"columns": checked(festival, keys)}
    keeping = upsert(KeptColumns.table()).values(own | chosen)
    db.session.execute(keeping.on_conflict_do_update(index_elements=list(own), set_=chosen))


def checked(festival: Festival, keys: Sequence[str]) -> list[str]:
    """Returns the keys without repeats, or refuses one that is no column that the actor may see."""
    found = []
    for key in keys:
        if not (column := shown(festival, [key])):
            raise invalid("columns", _("The list has no column “%(key)s”.", key=key))
        found.append(column[0].key)
    return list(dict.fromkeys(found))


def shown(festival: Festival, keys: Iterable[str]) -> list[Attribute]:
    """Returns the columns for these keys, without those that are gone or that the actor may not see."""
    found = (attributes.find(festival, key) for key in keys)
    return list({each.key: each for each in found if each and each.is_visible}.values())
