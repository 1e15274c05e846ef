"""Finding groups by their names and kinds."""

from collections.abc import Mapping

from pydantic import Field
from sqlalchemy import Select, bindparam

from portal.core.db.database import db
from portal.core.fields import Fields, Line
from portal.core.i18n.folding import fold
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group


class GroupFilter(Fields):
    q: Line = Field(None, description="Words of its name or its contact's details, in any order.")
    kind: GroupKind | None = None


def matching(festival: Festival, wanted: GroupFilter, also_by: Mapping[int, str] | None = None) -> Select[Group]:
    """Selects the groups that match. `also_by` has further words that find a group, by its id."""
    groups = Group.of(festival.id).filter_by(**wanted.model_dump(include={"kind"}, exclude_none=True))
    if not wanted.q:
        return groups
    words, further = fold(wanted.q).split(), also_by or {}
    names = db.session.execute(groups.with_only_columns(Group.id, Group.name))
    texts = {group_id: fold(f"{name} {further.get(group_id, '')}") for group_id, name in names}
    ids = [group_id for group_id, text in texts.items() if all(word in text for word in words)]
    return groups.where(Group.id.in_(bindparam(None, ids, expanding=True, literal_execute=True)))
