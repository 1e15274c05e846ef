"""Criteria, which say whom a rule or anything else is for: checking them, and finding who meets them."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import Annotated, Any

from pydantic import BeforeValidator, Field
from sqlalchemy import Text, cast, select

from portal.core.db.database import batches, db
from portal.core.fields import Fields, Id, Line, Name
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.criteria import GROUP_CRITERIA, Criterion, Person, pairs_asked
from portal.engine.enums import CriterionType
from portal.engine.field_values import FieldPairs, field_pairs, value_text
from portal.entitlements.person_facts import load_everyone, load_persons
from portal.extra_fields import definitions
from portal.extra_fields.definitions import MAX_OPTIONS, Change
from portal.extra_fields.values import Definitions
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant

MAX_CRITERIA = 50
ANY_SHIFT = 0.01  # As a minimum of hours, this is met by a single minute.


def _as_text(value: Any) -> Any:
    return value_text(value) if isinstance(value, int | float) else value


_Hours = Annotated[float, Field(ge=0, le=10_000)]
_Values = Annotated[list[Annotated[Name, BeforeValidator(_as_text)]], Field(max_length=MAX_OPTIONS)]


class CriterionFields(Fields):
    criteria_type: CriterionType
    criteria_model_id: Id | None = None
    min_shift_hours: _Hours | None = None
    max_shift_hours: _Hours | None = None
    every_hours: Annotated[float, Field(ge=0.01, le=10_000)] | None = None
    negate: bool = False
    field_key: Line = Field(None, description="For `field`: the label of an extra field, defined or not.")
    field_values: _Values | None = Field(None, description="For `field`: one of these is enough, in any letter case.")


Criteria = Annotated[list[CriterionFields], Field(min_length=1, max_length=MAX_CRITERIA)]


def checked_criteria(festival: Festival, criteria: Sequence[CriterionFields]) -> list[CriterionFields]:
    """Returns the criteria with only what their types read, once each is known to make sense in this festival."""
    return [_checked(festival, each, f"criteria.{n}") for n, each in enumerate(criteria)]


def in_engine(criteria: Iterable[CriterionFields]) -> tuple[Criterion, ...]:
    return tuple(
        Criterion(
            each.criteria_type,
            each.criteria_model_id,
            each.min_shift_hours,
            each.max_shift_hours,
            each.every_hours,
            each.negate,
            field_pairs({each.field_key: each.field_values} if each.field_key else {}),
        )
        for each in criteria
    )


def matching(
    festival: Festival, criteria: Iterable[CriterionFields], participant_ids: Sequence[int] | None = None
) -> set[int]:
    """Returns who meets all the criteria, of these people or of all. Hours count over the whole festival.

    Deleted and cancelled people meet none.
    """
    asked = in_engine(criteria)
    meets = cache(lambda person: all(each.met_by(person, None) for each in asked))
    return {id_ for id_, person in persons_for(festival, asked, participant_ids).items() if meets(person)}


def persons_for(
    festival: Festival, criteria: Sequence[Criterion], participant_ids: Sequence[int] | None = None
) -> dict[int, Person]:
    """Loads what these criteria read about some people or all, so that several sets can be judged from one reading."""
    with_shifts = any(each.kind is CriterionType.SHIFT_HOURS for each in criteria)
    if participant_ids is None:
        persons = load_everyone(festival.id, festival.calendar, with_shifts)
    else:
        loaded = (load_persons(batch, festival.calendar, with_shifts) for batch in batches(participant_ids))
        persons = {id_: person for some in loaded for id_, person in some.items()}
    return with_fields(persons, pairs_asked(criteria))


def with_fields(persons: dict[int, Person], asked: FieldPairs) -> dict[int, Person]:
    """Adds what is asked of people's extra fields. If nothing is, it reads nothing."""
    if not asked:
        return persons
    defined_in = cache(lambda festival_id: definitions.of_festival(db.session.get_one(Festival, festival_id)))
    read = cache(lambda festival_id, stored: pairs_in(defined_in(festival_id), json.loads(stored), asked))
    people, persons = Participant.table().c, dict(persons)
    for batch in batches(list(persons)):
        query = select(people.id, people.festival_id, cast(people.fields, Text)).where(people.id.in_(batch))
        for id_, festival_id, stored in db.session.connection().execute(query).all():
            if pairs := read(festival_id, stored):
                persons[id_] = persons[id_]._replace(fields=pairs)
    return persons


def pairs_in(defined: Definitions, fields: Mapping[str, Any], asked: FieldPairs) -> FieldPairs:
    """Returns what someone's fields have of that which is asked, for `Person.fields`.

    They are read through the definitions, so a rule holds while a renaming is still on its way through the list.
    """
    keys = _keys_of(asked)
    wanted = {
        title: value
        for title, value in fields.items()
        if (found.label if (found := defined.find(title)) else title).casefold() in keys
    }
    return field_pairs(defined.tidied(wanted)) & asked


@lru_cache(maxsize=64)
def _keys_of(asked: FieldPairs) -> frozenset[str]:
    return frozenset(key for key, _value in asked)


def warnings_for(festival: Festival, criteria: Iterable[CriterionFields]) -> Iterator[str]:
    """Yields what an organiser should know about the extra fields that these criteria read."""
    defined = definitions.of_festival(festival)
    for criterion in criteria:
        if definition := defined.find(criterion.field_key or ""):
            name = definition.label
            for value in (stray for text in criterion.field_values or () for stray in definition.strays_in(text)):
                yield _("“%(value)s” is not a value that %(name)s offers.", value=value, name=name)
            if definition.private:
                yield _("%(name)s is private, but the team can read this condition, and see who meets it.", name=name)
            elif definition.ask_on_links:
                yield _(
                    "Groups’ links ask for %(name)s, so whoever has a link decides this for their people.", name=name
                )


def followed(criterion: CriterionFields, change: Change) -> CriterionFields:
    """Returns the criterion with the names that an extra field and its options have after a change."""
    if not criterion.field_key or not change.concerns(criterion.field_key):
        return criterion
    values: dict[str, str] = {}
    for text in criterion.field_values or ():
        value = change.value(criterion.field_key, text)
        values.setdefault(value.casefold(), value)
    return criterion.model_copy(update={"field_key": change.definition.label, "field_values": list(values.values())})


def _checked(festival: Festival, criterion: CriterionFields, at: str) -> CriterionFields:
    kind = criterion.criteria_type
    bare = CriterionFields(criteria_type=kind, negate=criterion.negate)
    if kind is CriterionType.SHIFT_HOURS:
        _check_hours(criterion, at)
        return criterion.model_copy(update=dict.fromkeys(("criteria_model_id", "field_key", "field_values")))
    if kind is CriterionType.FIELD:
        if not criterion.field_key:
            raise invalid(f"{at}.field_key", _("Choose a field."))
        if not criterion.field_values:
            raise invalid(f"{at}.field_values", _("Give at least one value."))
        named = bare.model_copy(update={"field_key": criterion.field_key, "field_values": criterion.field_values})
        definition = definitions.of_festival(festival).find(criterion.field_key)
        return followed(named, Change(definition)) if definition else named
    if kind not in GROUP_CRITERIA:
        return bare
    field = f"{at}.criteria_model_id"
    if criterion.criteria_model_id is None:
        raise invalid(field, _("Choose a group."))
    group = Group.referenced(festival.id, criterion.criteria_model_id, field)
    if GROUP_CRITERIA[kind] not in (None, group.kind):
        raise invalid(field, _("%(name)s is another kind of group.", name=group.name))
    return bare.model_copy(update={"criteria_model_id": group.id})


def _check_hours(criterion: CriterionFields, at: str) -> None:
    least, most = criterion.min_shift_hours, criterion.max_shift_hours
    if least is None and most is None and criterion.every_hours is None:
        raise invalid(f"{at}.min_shift_hours", _("Give the least or the most hours."))
    if least is not None and most is not None and least > most:
        raise invalid(f"{at}.min_shift_hours", _("The minimum is above the maximum."))
    if criterion.every_hours and criterion.negate:
        raise invalid(f"{at}.every_hours", _("Hours that someone does not work cannot be counted."))
