"""Keeps what people have in their extra fields true to the definitions, and private where those say so."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from flask import g
from sqlalchemy import Text, cast, func, literal, select, true, update

from portal.accounts.permissions import Permission
from portal.core.db.database import batches, current_connection, db
from portal.core.db.locks import lock
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.outbox.models import Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import invalid
from portal.extra_fields import definitions
from portal.extra_fields.definitions import Change
from portal.extra_fields.models import ValueType
from portal.extra_fields.values import Definition, Definitions
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Participant
from portal.participants.spellings import search_columns

JOB = "extra_fields"
AT_ONCE = 200
_READ_TOGETHER = 2000

_P = Participant.table().c
_READ = select(
    _P.id, _P.name, _P.last_name, _P.affiliation, _P.email, _P.phone, _P.external_id, _P.fields, _P.search_text
)
_HAS_FIELDS = cast(_P.fields, Text) != "{}"

Usage = list[tuple[Any, int]]  # Each value of a field, with how many people have it.


def sees_private() -> bool:
    """Tells whether whoever makes this request is an organiser: someone who may export the whole list."""
    return "actor" in g and bool(g.actor.may(Permission.EXPORT))


def visible(festival: Festival, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Returns those of someone's fields that the actor may see."""
    return dict(fields) if sees_private() else definitions.of_festival(festival).without_private(fields)


def offered(festival: Festival) -> Definitions:
    """Returns the definitions that the actor may fill in."""
    return Definitions(each for each in definitions.of_festival(festival) if not each.private or sees_private())


def to_store(festival: Festival, fields: Mapping[str, Any], before: Mapping[str, Any]) -> dict[str, Any]:
    """Returns someone's fields as they are stored.

    What a team member or their program enters must fit the definitions. What a job brings from a file is kept even
    where it does not, to be folded later.
    """
    defined = definitions.of_festival(festival)
    if "actor" not in g:
        return defined.tidied({title: value for title, value in fields.items() if value is not None})
    if not sees_private():
        for title, value in fields.items():
            if defined.is_private(title) and (title not in before or value != before[title]):
                raise invalid(f"fields.{title}", _("%(name)s is private to organisers.", name=title))
    return defined.checked(fields, before)


def searched_by(festival: Festival, columns: Mapping[str, Any]) -> dict[str, str]:
    """Returns someone's `search_columns`. A private field finds nobody, since the desk searches too."""
    return _searched_by(definitions.of_festival(festival), columns)


def with_fields_tidied(festival: Festival, people: Sequence[dict[str, Any]]) -> Sequence[dict[str, Any]]:
    """Returns new people's columns as the definitions call for."""
    if not (defined := definitions.of_festival(festival)):
        return people
    tidied = (columns | {"fields": defined.tidied(columns["fields"])} for columns in people)
    return [columns | _searched_by(defined, columns) if columns["fields"] else columns for columns in tidied]


def follow_definition(festival: Festival, _change: Change) -> None:
    """Gives people's values the field's label, type and options: at once for a few, and in a job for many."""
    ids = _who_has_fields(festival.id, AT_ONCE + 1)
    if len(ids) > AT_ONCE:
        enqueue(JOB, festival.id, {}, Lane.URGENT)
    else:
        _tidy(festival.id, ids)


def run_tidying(run: Run) -> dict[str, Any]:
    """Rewrites the extra fields of many people as the definitions call for, in batches."""
    everyone, after = _who_has_fields(run.festival_id), run.state.get("after", 0)
    ids = [each for each in everyone if each > after]
    done = len(everyone) - len(ids)
    for batch in batches(ids, _READ_TOGETHER):
        for some in batches([row["id"] for row in _untidy(run.festival_id, batch)], AT_ONCE // 2):
            with run.batch(done, len(everyone)):
                _tidy(run.festival_id, some)
        done += len(batch)
        run.report(done, len(everyone))
        if done < len(everyone) and run.others_wait(Lane.URGENT):
            run.state["after"] = batch[-1]
            run.give_way(Lane.URGENT)
    return {"people": len(everyone)}


def labels_in_use(festival: Festival) -> list[str]:
    """Returns the labels of the defined fields, and then of the free ones that anybody has."""
    defined, pairs = definitions.of_festival(festival), func.json_each(Participant.fields).table_valued("key")
    keys = Participant.of(festival.id).with_only_columns(pairs.c.key).select_from(Participant).join(pairs, true())
    free = {key.casefold(): key for key in sorted(current_connection().scalars(keys.distinct()), reverse=True)}
    return [each.label for each in defined] + sorted((key for key in free.values() if not defined.find(key)), key=fold)


def usage(festival: Festival, titles: Collection[str] | None = None) -> dict[str, Usage]:
    """Returns the values that people have in these fields, or in all, with the commonest first."""
    is_sqlite = db.session.get_bind().dialect.name == "sqlite"
    pairs = func.json_each(Participant.fields).table_valued("key", "value", "type")
    kind, text = pairs.c.type if is_sqlite else literal("json"), cast(pairs.c.value, Text)
    query = Participant.of(festival.id).with_only_columns(pairs.c.key, kind, text, func.count())
    query = query.select_from(Participant).join(pairs, true()).group_by(pairs.c.key, text, *[kind][:is_sqlite])
    found: dict[str, Usage] = defaultdict(list)
    for title, type_name, value, people in db.session.execute(
        query if titles is None else query.where(pairs.c.key.in_(titles))
    ):
        # SQLite hands over a text without its quotes, and a yes or a no as a number.
        written = type_name if type_name in ("true", "false", "null") else value
        found[title].append((value if type_name == "text" else json.loads(written), people))
    return {title: sorted(values, key=lambda each: (-each[1], str(each[0]))) for title, values in found.items()}


def strays(definition: Definition, used: Usage) -> Counter[str]:
    """Counts the people with each value that the definition does not allow, whatever its letter case."""
    spellings: dict[str, str] = {}
    counts = Counter[str]()
    for value, people in used:
        for text in definition.strays_in(value):
            counts[spellings.setdefault(text.casefold(), text)] += people
    return counts


def count_strays(festival: Festival) -> int:
    """Counts the different values that do not fit their fields."""
    typed = [each for each in definitions.of_festival(festival) if each.field_type is not ValueType.TEXT]
    used = usage(festival, [each.label for each in typed]) if typed else {}
    return sum(len(strays(each, used.get(each.label, []))) for each in typed)


def _searched_by(defined: Definitions, columns: Mapping[str, Any]) -> dict[str, str]:
    return search_columns({**columns, "fields": defined.without_private(columns["fields"])} if defined else columns)


def _who_has_fields(festival_id: int, limit: int | None = None) -> Sequence[int]:
    query = select(_P.id).where(_P.festival_id == festival_id, _HAS_FIELDS)
    return db.session.scalars(query.order_by(_P.id).limit(limit)).all()


def _untidy(festival_id: int, participant_ids: Sequence[int]) -> list[dict[str, Any]]:
    defined, rows = definitions.of_festival(reload(festival_id)), []
    for person in db.session.execute(_READ.where(_P.id.in_(participant_ids))):
        fields = defined.tidied(person.fields)
        text = _searched_by(defined, person._asdict() | {"fields": fields})["search_text"]
        if (json.dumps(fields), text) != (json.dumps(person.fields), person.search_text):  # As JSON, 1 is not true.
            rows.append({"id": person.id, "fields": fields, "search_text": text})
    return rows


def _tidy(festival_id: int, participant_ids: Sequence[int]) -> None:
    """Rules read through the definitions, so this changes nothing that they see."""
    lock(Festival, [festival_id], shared=True)
    lock(Participant, participant_ids)
    if rows := _untidy(festival_id, participant_ids):
        db.session.execute(update(Participant), rows)
