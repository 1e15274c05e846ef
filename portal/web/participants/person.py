"""One person: their page, and adding, changing, blocking and deleting them."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission, current_actor
from portal.allocations.models import AllocationGift
from portal.badges.qr import qr_data_url
from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.security.keys import unseal
from portal.credentials import lookup
from portal.entitlements import listing
from portal.entitlements.allowances import allowances_by_day
from portal.entitlements.holdings import statuses_of
from portal.entitlements.models import Item, Rule, Schedule
from portal.festivals.models import Festival
from portal.participants import members, participants
from portal.participants.fields import ParticipantFields
from portal.participants.models import Group, Participant, ParticipantStatus
from portal.passes import pass_links
from portal.scanning import log
from portal.shifts import section_scope
from portal.shifts.assignments import shifts_of
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, unflatten

blueprint = pages("person")


@blueprint.get("/people/<int:id>")
@requires(Permission.VIEW_SECTION_PEOPLE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    section_scope.check_person(id)
    person, now = Participant.get(festival.id, id), clock.now()
    items = {item.id: item for item in Item.all_of(festival.id, Item.name)}
    entitlements = [each for each in listing.of_participant(person.id) if each.entitlement_item_id in items]
    ids = [each.id for each in entitlements]
    scans = db.session.scalars(log.latest(festival, log.ScanFilter(participant_id=person.id), 20)).all()
    code = lookup.printable_codes([person.id]).get(person.id)
    return render_template(
        "participants/person/show.html",
        person=person,
        groups=members.groups_of([person.id])[person.id],
        credentials=[(each, unseal(each.sealed_code)) for each in lookup.of_participant(person.id)],
        qr=code and qr_data_url(code),
        entitlements=entitlements,
        statuses=statuses_of(festival, entitlements, now),
        items=items,
        rules={rule.id: rule.name for rule in Rule.all_of(festival.id)},
        schedules={schedule.id: schedule.name for schedule in Schedule.all_of(festival.id)},
        grid=allowances_by_day(festival, person.id, festival.calendar.days),
        shifts=[shift for shift in shifts_of(festival, person.id) if section_scope.has_section(shift.section_id)],
        allocated=set(
            db.session.scalars(select(AllocationGift.entitlement_id).where(AllocationGift.entitlement_id.in_(ids)))
        ),
        pass_url=pass_links.url_of(person) if current_actor().may(Permission.MANAGE_CREDENTIALS) else None,
        scans=scans,
        names=log.names_in(scans),
    )


@blueprint.route("/people/new", methods=["GET", "POST"])
@blueprint.route("/people/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.EDIT_PEOPLE)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    person = None if id is None else Participant.get(festival.id, id)
    current = participants.fields_of(person) if person else None
    extras = [
        {"title": title, "value": _as_text(value)} for title, value in (current.fields if current else {}).items()
    ]
    form = Form(ParticipantFields, current, {"extras": extras})
    if form.submitted:
        with form.catching():
            saved = participants.save(festival, form.read(_with_extra_fields(unflatten(form.values), current)), person)
            flash(_("Saved."))
            return redirect(url_for(".show", id=saved.id))
    groups = Group.all_of(festival.id, Group.name_key)
    return render_template(
        "participants/person/edit.html", form=form, record=person, groups=groups, extras=len(extras)
    ), form.status


@blueprint.post("/people/<int:id>/block")
@requires(Permission.EDIT_PEOPLE)
def block(festival: Festival, id: int) -> ResponseReturnValue:
    status = ParticipantStatus.BLOCKED if request.form.get("blocked") == "true" else ParticipantStatus.ACTIVE
    participants.set_status(festival, Participant.get(festival.id, id), status)
    return redirect(url_for(".show", id=id))


@blueprint.post("/people/<int:id>/delete")
@requires(Permission.MANAGE_PEOPLE)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: participants.delete(Participant.get(festival.id, id)), url_for("people.index"))


def _with_extra_fields(entered: dict[str, Any], current: ParticipantFields | None) -> dict[str, Any]:
    """The form has a row of title and value for each. One that was not touched keeps its type."""
    before = current.fields if current else {}
    rows = [row for row in entered.get("extras") or () if isinstance(row, dict) and isinstance(row.get("title"), str)]
    typed = {row["title"]: row.get("value") and str(row["value"]).replace("\r\n", "\n") for row in rows}
    after = {title: before[title] if text == _as_text(before.get(title)) else text for title, text in typed.items()}
    return entered | {"fields": dict.fromkeys(before) | after}


def _as_text(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)
