"""The last fallback: who may pass a checkpoint on a day, as a PDF to tick off by hand."""

import io
from collections import defaultdict
from datetime import date
from itertools import starmap
from typing import Any, Literal, NamedTuple

from flask import render_template
from pydantic import Field
from sqlalchemy import exists

from portal.badges.typesetting import print_document
from portal.core import clock
from portal.core.audit import Door
from portal.core.db.database import batches
from portal.core.fields import Day, Fields, Id
from portal.core.files import storage
from portal.core.files.bundled import STATIC
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job, Lane
from portal.core.outbox.running import Run
from portal.core.outbox.sending import enqueue
from portal.core.problems import conflict
from portal.credentials.models import Credential
from portal.engine.allowances import Allowance
from portal.engine.days import Calendar
from portal.engine.enums import CredentialStatus, ItemType
from portal.engine.holdings import total
from portal.engine.scans.facts import CheckpointRules, Item
from portal.engine.scans.requirements import lacking
from portal.engine.spans import clip
from portal.festivals.models import Festival
from portal.festivals.setup import reload
from portal.participants.models import Participant
from portal.reports.dues import alike_entitlements
from portal.reports.exports.downloads import record_export
from portal.reports.queries import rows_of
from portal.requirements.everyone import needs_of_many
from portal.scanning.checkpoint_setups import get_setup
from portal.scanning.models import Checkpoint

JOB = "paper_list"
_CHUNK = 600  # WeasyPrint's memory grows with a document's pages.


class PaperListFields(Fields):
    checkpoint_id: Id
    day: Day | None = Field(None, description="A festival day. Today if absent, or the first day before the festival.")
    sort: Literal["name", "last_name"] = Field("name", description="Whoever has no last name is sorted by the name.")


class Line(NamedTuple):
    name: str
    affiliation: str | None
    holds: str
    has_badge: bool
    lacks: str  # The requirements that lock this gate for them.


def start(festival: Festival, fields: PaperListFields, door: Door) -> Job:
    Checkpoint.referenced(festival.id, fields.checkpoint_id, "checkpoint_id")
    day = fields.day or festival.calendar.nearest_day(clock.now())
    payload = {"checkpoint_id": fields.checkpoint_id, "day": day.isoformat(), "sort": fields.sort}
    record_export(festival, JOB, {"format": "pdf", **payload}, door)
    return enqueue(JOB, festival.id, payload, Lane.LONG)


def run_print(run: Run) -> dict[str, Any]:
    """Makes the PDF of those whom a checkpoint accepts on a day, for when no phone works."""
    from pikepdf import Pdf

    festival, day = reload(run.festival_id), date.fromisoformat(run.payload["day"])
    setup = get_setup(festival, run.payload["checkpoint_id"])
    lines = _lines(festival, setup.rules, day, by_surname=run.payload.get("sort") == "last_name")
    if not lines:
        raise conflict("nothing_to_print", _("Nobody holds anything for this checkpoint on that day."))
    made = times.long_time(clock.now(), festival.calendar)
    about = {"festival": festival, "place": setup.name, "day": day, "made": made, "total": len(lines)}
    css = (STATIC / "css/reports/paper-list.css").read_text()
    merged, parts = Pdf.new(), []  # Copied pages refer to their source until the merged file is saved.
    for chunk in batches(lines, _CHUNK):
        html = render_template("reports/paper_list.html", lines=chunk, **about)
        numbering = f"@page :first {{ counter-reset: page {len(merged.pages) + 1}; }}"
        parts.append(Pdf.open(io.BytesIO(print_document(html, css + numbering))))
        merged.pages.extend(parts[-1].pages)
        run.report(min(len(parts) * _CHUNK, len(lines)), len(lines))
    name = storage.new_name(storage.TEMPORARY, ".pdf")
    with storage.writing(name) as file:
        merged.save(file)
    run.attach(name, _("paper-list.pdf"))
    return {"people": len(lines), "pages": len(merged.pages)}


def _lines(festival: Festival, rules: CheckpointRules, day: date, by_surname: bool) -> list[Line]:
    items, calendar = {item.id: item for item in rules.items}, festival.calendar
    needs = needs_of_many(festival, rules.requirements, None) if rules.requirements else {}
    holds: dict[int, dict[str, int | None]] = defaultdict(dict)  # For each person, quantities by what and when.
    for alike in alike_entitlements(festival, items):
        item = items[alike.item_id]
        for allowance in alike.allowances:
            if what := _in_words(item, allowance, calendar, day):
                quantity = 0 if item.item_type is ItemType.ACCESS else allowance.quantity
                for person in alike.people:
                    holds[person][what] = total([holds[person].get(what, 0), quantity])
    works = exists().where(Credential.participant_id == Participant.id, Credential.status == CredentialStatus.ACTIVE)
    people = Participant.of(festival.id).with_only_columns(
        Participant.id, Participant.name, Participant.last_name, Participant.affiliation, works
    )
    people = people.order_by(Participant.sort_surname if by_surname else Participant.sort_name, Participant.id)
    return [
        Line(
            _surname_first(name, surname) if by_surname else name,
            affiliation,
            ", ".join(starmap(_counted, holds[person].items())),
            has_badge,
            ", ".join(each.name for each in lacking(rules, needs.get(person, {}), calendar.span_of(day).start)),
        )
        for person, name, surname, affiliation, has_badge in rows_of(people)
        if holds.get(person)
    ]


def _surname_first(name: str, surname: str | None) -> str:
    """Like "Quill, Ada", so that the eye can run down the page."""
    if not surname or name.startswith(surname):
        return name
    return f"{surname}, {name.removesuffix(' ' + surname)}"


def _in_words(item: Item, allowance: Allowance, calendar: Calendar, day: date) -> str | None:
    """Like "Lunch 11:00–14:00". None if it is not open on the day."""
    whole = calendar.span_of(day)
    spans = clip(allowance.spans, *whole)
    if not spans:
        return None
    hours = [f"{times.clock_time(s.start, calendar)}–{times.clock_time(s.end, calendar)}" for s in spans if s != whole]
    in_all = allowance.day is None and allowance.quantity and item.item_type is not ItemType.ACCESS
    return " ".join([item.name, *hours, *([_("(in all)")] if in_all else [])])


def _counted(what: str, quantity: int | None) -> str:
    """A pass has no quantity."""
    return what if quantity == 0 else f"{quantity or '∞'} × {what}"
