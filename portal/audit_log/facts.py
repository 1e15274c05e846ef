"""Puts a before and an after into words: labels for columns, names for ids, and local times."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime, time, tzinfo
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

from babel import Locale, dates

from portal.accounts.models import FestivalRole
from portal.audit_log.names import Names, tables_referred_to
from portal.audit_log.rule_facts import criteria_in_words, entitlements_in_words
from portal.audit_log.vocabulary import SPREAD, SPREAD_AS_NAMED, column_words
from portal.briefings.blocks import BlockType
from portal.campaigns.messages import channel_title
from portal.core.audit.values import HIDDEN, is_secret, summary
from portal.core.db.database import Model, UtcDateTime
from portal.core.i18n import labels
from portal.core.i18n.languages import ENGLISH, current_language
from portal.core.i18n.translation import _, ngettext, translate
from portal.engine.enums import Direction, GroupKind, ParticipantType, Reentry
from portal.festivals.day_lists import in_words
from portal.festivals.settings import PiiLevel

Values = Mapping[str, Any]


_IN_JSON: dict[str, type[StrEnum]] = {"pii_level": PiiLevel, "direction": Direction, "reentry": Reentry}
_IN_JSON |= {"participant_types": ParticipantType, "participant_type": ParticipantType, "more_roles": FestivalRole}
_IN_JSON |= {"contact_group_kinds": GroupKind}
_TOO_LONG_TO_TELL = frozenset({"layout", "wishes"})
_PERIOD = re.compile(r"[\d-]{10}T[\d:]{8}Z/[\d-]{10}T[\d:]{8}Z")
_SCOPES = {"section": "groups", "shift": "shifts", "festival": "festivals"}


class Fact(NamedTuple):
    """`before` is None for what was added, `after` for what was deleted."""

    label: str
    before: str | None
    after: str | None


def plainly(word: str) -> str:
    return word.replace("_", " ").replace("-", " ").capitalize()


def word_for(words: Mapping[str, str], key: str) -> str:
    return translate(words[key]) if key in words else plainly(key)


class FactWording:
    def __init__(self, names: Names, zone: tzinfo) -> None:
        self._names, self._zone, self._locale = names, zone, current_language()

    def facts(self, kind: str, before: Values | None, after: Values | None) -> list[Fact]:
        """Puts a change into words. A code is kept in two columns, and changes once."""
        return list(dict.fromkeys(self._facts(kind, before, after)))

    def _facts(self, kind: str, before: Values | None, after: Values | None) -> Iterator[Fact]:
        for name in {**(before or {}), **(after or {})}:
            was, now = (None if side is None else side.get(name) for side in (before, after))
            inner = [None if side is None else each or {} for side, each in ((before, was), (after, now))]
            if name == "entitlements":
                yield from (Fact(*each) for each in entitlements_in_words(self._names, was or [], now or []))
            elif name in SPREAD:
                if before is None or after is None:
                    inner = [None if side is None else summary(side) for side in inner]
                yield from self._facts(kind, *inner)
            elif name in SPREAD_AS_NAMED:
                for key in {**(was or {}), **(now or {})}:
                    sides = (None if side is None else self._plain(side.get(key)) for side in inner)
                    yield Fact(key if name == "fields" else plainly(key), *sides)
            elif name in _TOO_LONG_TO_TELL or (HIDDEN in (was, now) and is_secret(name)):
                if before is not None and after is not None:
                    yield Fact(
                        word_for(column_words(kind), name),
                        None,
                        _("changed") if was and now else _("set") if now else _("removed"),
                    )
            elif name != "revoked_at" or was:
                old, new = (None if side is None else self.value(kind, name, side) for side in (before, after))
                yield Fact(word_for(column_words(kind), name), *((None, _("changed")) if old == new else (old, new)))

    def value(self, kind: str, name: str, values: Values) -> str:
        value = values.get(name)
        if name == "quantity" and value is None:
            return _("unlimited")
        if name == "criteria":
            return criteria_in_words(self._names, value or [])
        if name == "scope_id" and value:
            return self._names.of(_SCOPES.get(values.get("scope_type", ""), ""), value)
        if name == "blocks" and value:
            kinds = labels.texts_of(BlockType)
            told = ((word_for(kinds, each["type"]), each.get("title"), each.get("text")) for each in value)
            return "; ".join(": ".join(filter(None, each)) for each in told)
        if name == "audience" and value:
            return "; ".join(_("Everyone") if key == "everyone" else self.value(kind, key, value) for key in value)
        if name == "participant_ids" and value:
            return ngettext("%(num)d person", "%(num)d people", len(value))
        if name == "channels" and value:
            return ", ".join(map(channel_title, value))
        if kind == "participant_views" and name in ("columns", "sort") and value:
            return ", ".join(map(self._names.of_column, [value] if name == "sort" else value))
        if name == "questions" and value:
            return "; ".join(question["label"] for question in value)
        if name == "quantity_by_day" and value:
            unset = _("none") if kind == "allocations" else _("unlimited")
            return ", ".join(f"{self._day(day)}: {unset if each is None else each}" for day, each in value.items())
        if name == "days" and isinstance(value, list):
            return in_words(map(date.fromisoformat, value))
        if isinstance(value, list) and value:
            return ", ".join(self._one(kind, name, each) for each in value)
        return self._one(kind, name, value)

    def instant(self, instant: datetime) -> str:
        pattern = f"{_day_pattern(self._locale, 'yMMMd', 'd MMM y')}, HH:mm"
        return dates.format_datetime(instant, pattern, tzinfo=self._zone, locale=self._locale)

    def _one(self, kind: str, name: str, value: Any) -> str:
        if type(value) is int and name in tables_referred_to():
            return self._names.of(tables_referred_to()[name], value)
        if not isinstance(value, str) or not value:
            return self._plain(value)
        table = Model.metadata.tables.get(kind)
        column_type: Any = table.c[name].type if table is not None and name in table.c else None
        if vocabulary := getattr(column_type, "enum_class", None) or _IN_JSON.get(name):
            return word_for(labels.texts_of(vocabulary), value)
        with suppress(ValueError, NotImplementedError):
            if isinstance(column_type, UtcDateTime) or name in ("since", "until"):
                return self.instant(datetime.fromisoformat(value))
            if name in ("valid_days", "day") or (column_type and column_type.python_type is date):
                return self._day(value)
            if column_type and column_type.python_type is time:
                return value[:5]
        return value

    def _day(self, text: str) -> str:
        pattern = _day_pattern(self._locale, "yMMMEd", "EEE d MMM y")
        return dates.format_date(date.fromisoformat(text), pattern, locale=self._locale)

    def _plain(self, value: Any) -> str:
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if isinstance(value, dict | list):
            return ", ".join(map(self._plain, value.values() if isinstance(value, dict) else value)) or _("none")
        if isinstance(value, str) and _PERIOD.fullmatch(value):  # An answer about when someone can work.
            with suppress(ValueError, OverflowError):
                return " – ".join(self.instant(datetime.fromisoformat(each)) for each in value.split("/"))
        if value == HIDDEN:
            return _("not kept")
        return _("none") if value in (None, "") else f"{value:.10g}" if isinstance(value, float) else str(value)


@cache
def _day_pattern(language: str, skeleton: str, in_english: str) -> str:
    """German puts a full stop after the day, and Babel's English would put the month first."""
    return in_english if language == ENGLISH else str(Locale.parse(language).datetime_skeletons[skeleton].pattern)
