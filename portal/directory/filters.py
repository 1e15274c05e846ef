"""The filters of the master list, which exports, saved views and messages share."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field
from sqlalchemy import ColumnElement, Select, bindparam, or_, select

from portal.accounts.permissions import Permission, current_actor
from portal.core import wiring
from portal.core.fields import Day, Id, Line, tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.wiring import Declaration
from portal.credentials import codes, lookup
from portal.directory import attributes, field_attributes
from portal.directory.comparisons import Comparison, Operator, single_values
from portal.engine.enums import EntitlementStatus, ParticipantType
from portal.entitlements import listing
from portal.entitlements.models import Entitlement, Item
from portal.extra_fields.definitions import Change
from portal.festivals.models import Festival
from portal.participants.fields import ChoosesType
from portal.participants.models import GroupMember, Participant, ParticipantStatus
from portal.scanning.arrival_times import has_arrived

MOST_OF_A_KIND = 20


def _key_and_value(text: str) -> str:
    if ":" not in text[1:]:
        raise ValueError(_("Write it as KEY:VALUE."))
    return text


def _as_list(value: Any) -> Any:
    return [] if value in (None, "") else [value] if isinstance(value, str | int) else value


_Text = Annotated[str, Field(max_length=600), BeforeValidator(lambda v: tidy_line(v) if isinstance(v, str) else v)]
_Several = BeforeValidator(_as_list)
_GroupIds = Annotated[list[Id], Field(max_length=MOST_OF_A_KIND), _Several]
_Pairs = Annotated[list[Annotated[_Text, AfterValidator(_key_and_value)]], Field(max_length=MOST_OF_A_KIND), _Several]
_Comparison = Annotated[_Text, AfterValidator(lambda text: str(Comparison.read(text)))]
_Comparisons = Annotated[list[_Comparison], Field(max_length=MOST_OF_A_KIND), _Several]


class PeopleFilter(ChoosesType):
    """Someone must pass every filter that is set. A feature that adds a field here declares its `FilterCondition`."""

    q: Annotated[_Text, Field(max_length=codes.MAX_CODE)] = Field(
        "",
        description="Words of the name, affiliation, email, phone number, id or extra fields in any order, or a whole "
        "code. If nobody matches exactly, it finds those who are one slip away.",
    )
    participant_type: ParticipantType | None = None
    crowd_type_id: Id | None = None
    status: ParticipantStatus | None = None
    cancelled: bool | None = Field(None, description="Unless given, cancelled people are listed too.")
    arrived: bool | None = Field(None, description="Whether they have been checked in, or scanned during the festival.")
    group_id: Id | None = None
    also_group_id: _GroupIds = Field([], description="Further groups that they are in. It can be repeated.")
    not_group_id: _GroupIds = Field([], description="Groups that they are not in. It can be repeated.")
    entitlement_item_id: Id | None = None
    entitlement_status: EntitlementStatus | None = None
    to_chase_for: Id | None = Field(None, description="A requirement that they need, and have something to do for.")
    field: _Pairs = Field(
        [],
        description="`KEY:VALUE`: the extra field has this value, whatever the letter case. `KEY:` finds those who "
        "have none. It can be repeated, and of the values for one key any will do.",
    )
    where: _Comparisons = Field(
        [],
        description="`KEY:OPERATOR:VALUE`, with a key from `participant-attributes`, and one of `is`, `is_not`, "
        "`contains`, `at_least`, `at_most`, `filled` and `empty`. It can be repeated, and of several `is` for one key "
        "any will do.",
    )
    day: Day | None = Field(None, description="Those who are on site on this festival day.")
    no_day: bool | None = Field(None, description="Whether all of their days lie outside the festival.")
    sub_event_id: Id | None = Field(None, description="Those in its group, and those who have a shift there.")
    outlook: Line = Field(
        None, description="The `key` of one of the outlook's troubles, for the people that it has now."
    )

    def chosen(self) -> dict[str, Any]:
        """Returns the filters that are set, as they are stored and as they go into an address."""
        return self.model_dump(mode="json", include=set(PeopleFilter.model_fields), exclude_defaults=True)


F = TypeVar("F", bound=PeopleFilter)


@dataclass(frozen=True)
class FilterCondition(Declaration):
    """Makes the condition on `Participant` for one field of `PeopleFilter`. It is called only where that is set."""

    name: str
    run: Callable[[Festival, Any], ColumnElement[bool]]
    needs: Permission | None = None  # If more than seeing the list does.

    @property
    def key(self) -> Hashable:
        return self.name


def conditions(festival: Festival, wanted: PeopleFilter) -> Iterator[ColumnElement[bool]]:
    """Yields the conditions on `Participant` for every filter but `q`."""
    if wanted.participant_type:
        yield Participant.participant_type == wanted.participant_type
    if wanted.status:
        yield Participant.status == wanted.status
    if wanted.cancelled is not None:
        yield Participant.cancelled_at.is_not(None) if wanted.cancelled else Participant.cancelled_at.is_(None)
    if wanted.arrived is not None:
        yield has_arrived(festival) if wanted.arrived else ~has_arrived(festival)
    for group_id in filter(None, [wanted.group_id, wanted.crowd_type_id, *wanted.also_group_id]):
        yield Participant.id.in_(_members_of([group_id]))
    if wanted.not_group_id:
        yield Participant.id.not_in(_members_of(wanted.not_group_id))
    if wanted.entitlement_item_id or wanted.entitlement_status:
        yield _holds(festival, wanted)
    if wanted.field or wanted.where:
        yield from _compared(festival, wanted)
    for declared, value in _declared_in(wanted):
        yield declared.run(festival, value)


def may_use(name: str) -> bool:
    """Tells whether the actor may set this field of `PeopleFilter`."""
    declared = wiring.find_declared(FilterCondition, name)
    return declared is None or declared.needs is None or current_actor().may(declared.needs)


def refuse_hidden(festival: Festival, wanted: PeopleFilter) -> None:
    """Refuses a filter on what the actor may not see, since the list would then give it away."""
    for declared, _value in _declared_in(wanted):
        if not may_use(declared.name):
            raise invalid(declared.name, _("The list cannot be filtered by “%(key)s”.", key=declared.name))
    for name, comparison in comparisons_in(festival, wanted):
        attribute = attributes.find(festival, comparison.key)
        if attribute and not attribute.is_visible:
            raise invalid(name, _("The list cannot be filtered by “%(key)s”.", key=comparison.key))


def refuse_a_code(festival: Festival, wanted: PeopleFilter, field: str) -> None:
    """Refuses a search for a code, in a filter that is to be kept."""
    if wanted.q and lookup.find_credential(festival, wanted.q):
        raise invalid(field, _("A search for a code cannot be saved, as the whole team would see the code."))


def followed(festival: Festival, wanted: F, change: Change) -> F:
    """Returns a kept filter with an extra field's new label and options."""
    lists: dict[str, Any] = {"field": [], "where": []}
    for name, comparison in comparisons_in(festival, wanted):
        label, value = field_attributes.label_in(comparison.key), comparison.value
        if label and comparison.operator in (Operator.IS, Operator.IS_NOT):
            value = change.value(label, value)
        after = Comparison(followed_key(comparison.key, change), comparison.operator, value)
        lists[name].append(str(after) if name == "where" else f"{change.key(label)}:{value}")
    return wanted.model_copy(update=lists)


def followed_key(key: str, change: Change) -> str:
    """Returns what an attribute's key is after a change to an extra field."""
    label = field_attributes.label_in(key)
    return field_attributes.key_of(change.key(label)) if label else key


def comparisons_in(festival: Festival, wanted: PeopleFilter) -> list[tuple[str, Comparison]]:
    """Returns each `field` and `where` as a comparison, after the name of its filter."""
    fields = [("field", _as_comparison(festival, text)) for text in wanted.field]
    return fields + [("where", Comparison.read(text)) for text in wanted.where]


def is_among(ids: Collection[int]) -> ColumnElement[bool]:
    """The ids are written into the SQL as numbers, because there can be more than a statement takes parameters."""
    return Participant.id.in_(bindparam(None, sorted(ids), expanding=True, literal_execute=True))


def _declared_in(wanted: PeopleFilter) -> list[tuple[FilterCondition, Any]]:
    values = ((each, getattr(wanted, each.name)) for each in wiring.declared(FilterCondition))
    return [(each, value) for each, value in values if value not in (None, [])]


def _as_comparison(festival: Festival, text: str) -> Comparison:
    """A key can hold a colon as well as a value can, so where there are several the festival's keys decide."""
    cuts = [at for at, letter in enumerate(text) if letter == ":" and at]
    if len(cuts) > 1:
        known = {each.title.casefold() for each in field_attributes.of_extra_fields(festival)}
        cuts = [at for at in reversed(cuts) if text[:at].strip().casefold() in known] or cuts
    key, value = text[: cuts[0]].strip(), text[cuts[0] + 1 :].strip()
    return Comparison(f"{field_attributes.PREFIX}.{key}", Operator.IS if value else Operator.EMPTY, value)


def _compared(festival: Festival, wanted: PeopleFilter) -> Iterator[ColumnElement[bool]]:
    """SQLite knows the case of English letters only, so values are compared here, and the database is given ids."""
    day_of = festival.calendar.day_of

    @cache
    def holders(key: str, name: str) -> dict[tuple[type, Any], list[int]]:
        attribute = attributes.find(festival, key)
        if attribute is None or not attribute.filters:
            raise invalid(name, _("The list cannot be filtered by “%(key)s”.", key=key))
        by_value = defaultdict(list)
        for participant_id, value in attribute.read(None).items():
            for each in single_values(value, day_of):
                by_value[type(each), each].append(participant_id)  # With its type, or True would be 1.
        return by_value

    alternatives = defaultdict(list)
    for name, comparison in comparisons_in(festival, wanted):
        found = holders(comparison.key, name).items()
        passes = is_among({each for (_type, value), ids in found if comparison.test(value) for each in ids})
        condition = ~passes if comparison.is_negative else passes
        if name == "field" or comparison.operator is Operator.IS:
            alternatives[name, comparison.key.casefold()].append(condition)
        else:
            yield condition
    yield from (or_(*either) for either in alternatives.values())


def _members_of(group_ids: Collection[int]) -> Select[int]:
    return select(GroupMember.participant_id).where(GroupMember.group_id.in_(group_ids)).correlate(None)


def _holds(festival: Festival, wanted: PeopleFilter) -> ColumnElement[bool]:
    entitlements = Entitlement.of(festival.id)
    if wanted.entitlement_item_id:  # Asking for the item's festival rather than each row's needs only the index.
        own = select(Item.id).filter_by(festival_id=festival.id, id=wanted.entitlement_item_id)
        entitlements = select(Entitlement).where(Entitlement.entitlement_item_id == own.scalar_subquery())
    if wanted.entitlement_status is None:
        return Participant.id.in_(entitlements.where(listing.STANDS).with_only_columns(Entitlement.participant_id))
    holding = listing.with_status(festival, entitlements, wanted.entitlement_status)
    return is_among({row.participant_id for row in holding})
