"""Extra fields as attributes of the master list."""

import json
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

from sqlalchemy import Text, cast, func, literal, true

from portal.accounts.permissions import Permission
from portal.core.db.database import current_connection, is_sqlite
from portal.core.i18n.translation import _
from portal.directory.attributes import Attribute, Kind
from portal.extra_fields import definitions
from portal.extra_fields.models import ValueType
from portal.extra_fields.values import Definition
from portal.festivals.models import Festival
from portal.participants.extra_values import labels_in_use
from portal.participants.models import Participant

PREFIX = "field"
_KINDS = {ValueType.NUMBER: Kind.NUMBER, ValueType.DATE: Kind.DATE, ValueType.BOOLEAN: Kind.YES_OR_NO}


def of_extra_fields(festival: Festival) -> Iterator[Attribute]:
    """Offers each extra field that is defined, or that anybody has."""
    return (labelled(festival, label) for label in labels_in_use(festival))


def find(festival: Festival, key: str) -> Attribute | None:
    label = label_in(key)
    return labelled(festival, label) if label else None


def key_of(label: str) -> str:
    return f"{PREFIX}.{label}"


def label_in(key: str) -> str:
    """Returns the label in an extra field's key, and nothing for any other key."""
    prefix, _dot, label = key.partition(".")
    return label if prefix == PREFIX else ""


def labelled(festival: Festival, label: str) -> Attribute:
    defined = definitions.of_festival(festival).find(label) or Definition(0, label)
    return Attribute(
        key_of(defined.label),
        defined.label,
        partial(_read, festival, defined.label),
        heading=_("Extra fields"),
        kind=_KINDS.get(defined.field_type, Kind.TEXT),
        options=defined.options,
        needs=Permission.EXPORT if defined.private else None,
    )


def _read(festival: Festival, label: str, ids: Sequence[int] | None) -> dict[int, Any]:
    """A free field is found whatever its case. The database picks it out, and each distinct value is parsed once."""
    pairs = func.json_each(Participant.fields).table_valued("key", "value", "type")
    spellings = sorted({label, label.lower(), label.upper(), label.capitalize(), label.title()})
    is_wanted = pairs.c.key.in_(spellings) | (func.lower(pairs.c.key) == func.lower(label))
    columns = Participant.id, pairs.c.type if is_sqlite() else literal("json"), cast(pairs.c.value, Text)
    query = Participant.of(festival.id).with_only_columns(*columns).select_from(Participant).join(pairs, true())
    query = query.where(is_wanted, true() if ids is None else Participant.id.in_(ids))

    @cache
    def parsed(type_name: str, written: str) -> Any:
        """SQLite gives a text without its quotes, and true and false as numbers."""
        if type_name == "text":
            return written
        return json.loads(type_name if type_name in ("true", "false", "null") else written)

    return {
        person: parsed(type_name, written) for person, type_name, written in current_connection().execute(query).all()
    }
