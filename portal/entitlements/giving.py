"""Giving, changing and revoking entitlements by hand."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple

from pydantic import Field
from sqlalchemy import ColumnElement, insert, update

from portal.core import audit, clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.events import Event, emit
from portal.core.fields import Day, Fields, Id, Instant, Note, Quantity
from portal.core.i18n.times import day_range
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.days.on_site import days_of
from portal.engine.allowances import Terms, allowances_of, days_of_gift
from portal.engine.enums import ItemType
from portal.engine.on_site import Days
from portal.engine.spans import Span
from portal.entitlements import limits
from portal.entitlements.catalogue import catalogue_of
from portal.entitlements.holdings import terms_of
from portal.entitlements.models import Entitlement, Item, Schedule
from portal.festivals import day_lists, records
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival
from portal.participants.models import Participant


class TermsFields(Fields):
    quantity: Quantity | None = Field(1, description="Null is unlimited.")
    per_day: bool | None = Field(None, description="The item's, unless given.")
    entitlement_schedule_id: Id | None = None
    valid_from: Instant | Day | None = Field(None, description="An instant, or a festival day for its start.")
    valid_to: Instant | Day | None = Field(None, description="An instant, or a festival day for its end.")
    days: DayList = Field(None, description="It holds on these festival days only. Null is every day.")
    notes: Note = None


class GiftFields(TermsFields):
    entitlement_item_id: Id


class OnSiteOnly(NamedTuple):
    """Makes a gift of a pass or a daily item follow its holder's days on site, among the days offered."""

    offered_days: Days | None = None


def give(
    festival: Festival, participant_id: int, fields: GiftFields, on_site_only: OnSiteOnly | None = None
) -> Entitlement:
    Participant.checked_ids(festival.id, [participant_id], "participant_id")
    [values] = _gifts(festival, fields, [participant_id], on_site_only)
    gift = records.write(Entitlement, festival, None, values)
    emit(festival.id, Event.ENTITLEMENT_ASSIGNED, [gift.id])
    return gift


def give_many(
    festival: Festival, participant_ids: Iterable[int], fields: GiftFields, on_site_only: OnSiteOnly | None = None
) -> list[int]:
    """Gives each of the participants the same, and returns the ids of the new entitlements."""
    ids = Participant.checked_ids(festival.id, participant_ids, "participant_ids")
    rows = {
        row["participant_id"]: row | {"festival_id": festival.id} for row in _gifts(festival, fields, ids, on_site_only)
    }
    if not ids:
        return []
    table = Entitlement.table()
    adding = insert(table).returning(table.c.id, table.c.participant_id)
    given = db.session.connection().execute(adding, list(rows.values())).all()
    audit.added(Entitlement, festival.id, (rows[whose] | {"id": id_} for id_, whose in given))
    emit(festival.id, Event.ENTITLEMENT_ASSIGNED, [row.id for row in given])
    return [row.id for row in given]


def stock_warning(festival: Festival, fields: GiftFields, people: int) -> str | None:
    """Says so if the stock would not cover this gift for so many people."""
    item = Item.referenced(festival.id, fields.entitlement_item_id, "entitlement_item_id")
    return limits.stock_warning(festival, item, _as_terms(festival, _terms(festival, item, fields)), people)


def change(festival: Festival, fields: TermsFields, entitlement: Entitlement) -> Entitlement:
    _lock(entitlement)
    if entitlement.revoked_at:
        raise conflict("entitlement_revoked", _("This has been revoked. Give the item again instead."))
    item = Item.get(festival.id, entitlement.entitlement_item_id)
    values = _terms(festival, item, fields, entitlement)
    if (values["quantity"], values["per_day"]) != (entitlement.quantity, entitlement.per_day):
        values["quantity_by_day"] = None
    elif entitlement.quantity_by_day:
        values["quantity_by_day"] = _with_added_days(festival, entitlement, values)
    if entitlement.entitlement_rule_id:
        for share in _shares_of_all_rules(entitlement):
            share.rule_overridden = True
    elif limits.is_capped(item):
        terms = _as_terms(festival, values)
        limits.refuse_too_much(festival, item, [entitlement.participant_id], terms, instead_of=entitlement.id)
    return records.write(Entitlement, festival, entitlement, values)


def revoke(entitlement: Entitlement) -> None:
    """Revokes an entitlement. If a rule gave it, what other rules give of the item goes too, as all of it is pinned."""
    _lock(entitlement)
    is_from_a_rule = entitlement.entitlement_rule_id is not None
    for each in _shares_of_all_rules(entitlement) if is_from_a_rule else [entitlement]:
        if each.revoked_at is None:
            each.revoked_at = clock.now()
            emit(each.festival_id, Event.ENTITLEMENT_REVOKED, [each.id])
        each.rule_overridden = is_from_a_rule


def hand_back(entitlement: Entitlement) -> None:
    """Lets the rules decide about this item for this participant again."""
    _lock(entitlement)
    pinned = update(Entitlement).where(
        Entitlement.participant_id == entitlement.participant_id,
        Entitlement.entitlement_item_id == entitlement.entitlement_item_id,
        Entitlement.rule_overridden,
    )
    db.session.execute(pinned.values(rule_overridden=False, valid_from=None, valid_to=None))
    work.mark_stale(entitlement.festival_id, [entitlement.participant_id])


def revoke_all_of(participant: Participant) -> None:
    """Revokes all of the participant's entitlements, and emits `entitlement.revoked` for each."""
    revoke_where(participant.festival_id, Entitlement.participant_id == participant.id)


def revoke_where(festival_id: int, which: ColumnElement[bool]) -> None:
    revoked = update(Entitlement).where(which, Entitlement.revoked_at.is_(None)).values(revoked_at=clock.now())
    emit(festival_id, Event.ENTITLEMENT_REVOKED, db.session.scalars(revoked.returning(Entitlement.id)).all())


def revoke_from_everyone(item: Item) -> None:
    """Revokes all entitlements to an item, and logs that by hand, as the session would read each row twice for it."""
    db.session.flush()
    table, now = Entitlement.table(), clock.now()
    standing = update(table).where(table.c.entitlement_item_id == item.id, table.c.revoked_at.is_(None))
    revoking = standing.values(revoked_at=now).returning(table.c.id, table.c.participant_id)
    revoked = sorted((id_, whose) for id_, whose in db.session.connection().execute(revoking).all())
    same: dict[str, Any] = {"festival_id": item.festival_id, "entitlement_item_id": item.id}
    rows = (same | {"id": id_, "participant_id": whose} for id_, whose in revoked)
    audit.compared(table, ((row, row | {"revoked_at": now}) for row in rows))
    emit(item.festival_id, Event.ENTITLEMENT_REVOKED, [id_ for id_, _whose in revoked])


def _lock(entitlement: Entitlement) -> None:
    lock(Participant, [entitlement.participant_id])
    db.session.refresh(entitlement)


def _shares_of_all_rules(entitlement: Entitlement) -> list[Entitlement]:
    """The entitlement, and whatever else the person holds of its item from a rule."""
    others = Entitlement.of(entitlement.festival_id).filter_by(
        participant_id=entitlement.participant_id, entitlement_item_id=entitlement.entitlement_item_id, revoked_at=None
    )
    others = others.where(Entitlement.entitlement_rule_id.is_not(None), Entitlement.id != entitlement.id)
    return [entitlement, *db.session.scalars(others)]


def _with_added_days(festival: Festival, before: Entitlement, values: Mapping[str, Any]) -> dict[str, int | None]:
    """Widening the dates or the schedule of an entitlement whose days differ gives its quantity on the new days."""
    calendar, by_day = festival.calendar, dict(before.quantity_by_day or {})
    held = [calendar.span_of(date.fromisoformat(day)) for day in sorted(by_day)]
    was = Span(before.valid_from or held[0].start, before.valid_to or held[-1].end)
    now = Span(values["valid_from"] or held[0].start, values["valid_to"] or held[-1].end)

    def open_days(schedule_id: int | None, span: Iterable[datetime | None]) -> set[str]:
        start, end = span
        terms = terms_of(catalogue_of(festival), 1, True, None, schedule_id, start, end)
        return {str(allowance.day) for allowance in allowances_of(terms, calendar)}

    dates, schedule_id = (values["valid_from"], values["valid_to"]), values["entitlement_schedule_id"]
    added = open_days(schedule_id, dates) - open_days(before.entitlement_schedule_id, dates)
    if now.start < was.start or now.end > was.end:
        added |= open_days(schedule_id, now)
    if before.days is not None:
        added |= {str(day) for day in values["days"] or calendar.days if day not in before.days}
    return dict(sorted((dict.fromkeys(added, before.quantity) | by_day).items()))


def _gifts(
    festival: Festival, fields: GiftFields, participant_ids: Collection[int], on_site_only: OnSiteOnly | None
) -> list[dict[str, Any]]:
    item = Item.referenced(festival.id, fields.entitlement_item_id, "entitlement_item_id")
    values = _terms(festival, item, fields) | {"entitlement_item_id": item.id}
    if limits.is_capped(item):
        lock(Participant, participant_ids)
        limits.refuse_too_much(festival, item, participant_ids, _as_terms(festival, values))
    if on_site_only:
        offered = on_site_only.offered_days
        values |= {"follows_days": True, "offered_days": None if offered is None else list(offered)}
    gifts = [values | {"participant_id": participant_id} for participant_id in participant_ids]
    if on_site_only and (values["per_day"] or item.item_type is ItemType.ACCESS):
        on_site, calendar = days_of(festival, participant_ids), festival.calendar
        for gift in gifts:
            days = days_of_gift(on_site[gift["participant_id"]], on_site_only.offered_days, calendar)
            gift["days"] = None if days is None else list(days)
    return gifts


def _as_terms(festival: Festival, values: Mapping[str, Any]) -> Terms:
    when = (values[name] for name in ("entitlement_schedule_id", "valid_from", "valid_to"))
    terms = terms_of(catalogue_of(festival), values["quantity"], values["per_day"], None, *when)
    return terms if values["days"] is None else replace(terms, days=tuple(values["days"]))


def _terms(festival: Festival, item: Item, fields: TermsFields, before: Entitlement | None = None) -> dict[str, Any]:
    if fields.entitlement_schedule_id:
        Schedule.referenced(festival.id, fields.entitlement_schedule_id, "entitlement_schedule_id")
    start, end = _edge(festival, fields.valid_from, 0), _edge(festival, fields.valid_to, 1)
    if start and end and end <= start:
        raise invalid("valid_to", _("The end is before the start."))
    if before is None or (start, end) != (before.valid_from, before.valid_to):
        _refuse_outside(festival, start, end)
    day_lists.refuse_outside(festival, fields.days, had=before.days if before else None)
    keeps_its_days = before is not None and fields.days == (before.days or None)  # Fields cannot say "on no day".
    return {
        "quantity": None if item.item_type is ItemType.ACCESS else fields.quantity,
        "per_day": item.per_day if fields.per_day is None else fields.per_day,
        "entitlement_schedule_id": fields.entitlement_schedule_id,
        "valid_from": start,
        "valid_to": end,
        "days": before.days if before and keeps_its_days else fields.days,
        "follows_days": bool(before and before.follows_days and keeps_its_days),
        "notes": fields.notes,
    }


def _refuse_outside(festival: Festival, start: datetime | None, end: datetime | None) -> None:
    span = festival.calendar.span
    field = "valid_from" if start and start >= span.end else "valid_to" if end and end <= span.start else None
    if field:
        days = day_range(festival.start_date, festival.end_date)
        raise invalid(field, _("This lies outside the festival, which is %(days)s.", days=days))


def _edge(festival: Festival, when: datetime | date | None, side: int) -> datetime | None:
    return when if when is None or isinstance(when, datetime) else festival.calendar.span_of(when)[side]
