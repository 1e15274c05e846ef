"""One person: their page, and adding, changing, blocking and deleting them."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission, current_actor
from portal.allocations.models import AllocationGift
from portal.badges.qr import qr_data_url
from portal.core import clock
from portal.core.db.database import db
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import not_found
from portal.core.security.keys import unseal
from portal.credentials import lookup
from portal.entitlements import listing
from portal.entitlements.allowances import allowances_by_day
from portal.entitlements.holdings import statuses_of
from portal.entitlements.models import Item, Rule, Schedule
from portal.festivals.models import Festival
from portal.participants import blocks, duplicates, extra_values, former_names, members, merged, participants
from portal.participants.fields import ParticipantFields
from portal.participants.models import Group, Participant, ParticipantStatus
from portal.passes import pass_links
from portal.scanning import log
from portal.shifts import section_scope
from portal.shifts.assignments import shifts_of
from portal.web.extra_fields import inputs
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, read_query, unflatten
from portal.web.kit.navigation import may_open
from portal.web.participants import types
from portal.web.participants.lookalikes import warning_about

blueprint = pages("person")


class _NewIn(Fields):
    group_id: Id | None = None


@blueprint.get("/people/<int:id>")
@requires(Permission.VIEW_SECTION_PEOPLE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    section_scope.check_person(id)
    person, now = Participant.find(festival.id, id), clock.now()
    if person is None:
        return redirect(_where_they_went(festival, id))
    items = {item.id: item for item in Item.all_of(festival.id, Item.name)}
    entitlements = [each for each in listing.of_participant(person.id) if each.entitlement_item_id in items]
    ids = [each.id for each in entitlements]
    scans = db.session.scalars(log.latest(festival, log.ScanFilter(participant_id=person.id), 20)).all()
    code = lookup.printable_codes([person.id]).get(person.id)
    return render_template(
        "participants/person/show.html",
        person=person,
        alike=duplicates.likely_of(festival, person) if current_actor().may(Permission.MANAGE_PEOPLE) else [],
        former_names=[name for name in former_names.of_people([person.id]) if name != person.name],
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
    get = Participant.get_locked if request.method == "POST" else Participant.get
    person = None if id is None else get(festival.id, id)
    current = participants.fields_of(person) if person else None
    defined, before = extra_values.offered(festival), current.fields if current else {}
    extras = inputs.free_rows(festival, before)
    start = types.start_of(person) if person else types.start_in_group(festival, read_query(_NewIn).group_id)
    form = Form(ParticipantFields, current, {"extras": extras} | start | inputs.start_of(defined, before))
    warning = None
    if form.submitted:
        with form.catching():
            entered = unflatten(form.values)
            changes = inputs.changes_in(defined, entered, before) | inputs.free_changes_in(festival, entered, before)
            fields = form.read(entered | {"fields": changes})
            warning = None if person else warning_about(festival, fields)
            if warning is None or warning.was_seen:
                saved = participants.save(festival, fields, person)
                flash(_("Saved."))
                return redirect(url_for(".show", id=saved.id))
    shown = {
        "record": person,
        "groups": Group.all_of(festival.id, Group.name_key),
        "extras": len(extras),
        "defined": defined,
    }
    return render_template("participants/person/edit.html", form=form, warning=warning, **shown), form.status


@blueprint.route("/people/<int:id>/block", methods=["GET", "POST"])
@requires(Permission.EDIT_PEOPLE)
def block(festival: Festival, id: int) -> ResponseReturnValue:
    person = (Participant.get_locked if request.method == "POST" else Participant.get)(festival.id, id)
    if request.method == "POST" and request.form.get("blocked") != "true":
        blocks.lift(festival, person)
        return redirect(url_for(".show", id=id))
    is_blocked = person.status is ParticipantStatus.BLOCKED
    hidden = {"reason"} if is_blocked and not current_actor().may(Permission.MANAGE_PEOPLE) else set()
    current = blocks.fields_of(person).model_copy(update=dict.fromkeys(hidden)) if is_blocked else None
    form = Form(blocks.BlockFields, current)
    if form.submitted:
        with form.catching():
            blocks.block(festival, person, blocks.BlockFields(**form.read().model_dump(exclude=hidden)))
            flash(_("%(name)s is blocked.", name=person.name))
            return redirect(url_for(".show", id=id))
    return render_template("participants/person/block.html", form=form, person=person, hidden=hidden), form.status


@blueprint.post("/people/<int:id>/delete")
@requires(Permission.MANAGE_PEOPLE)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: participants.delete(Participant.get(festival.id, id)), url_for("people.index"))


def _where_they_went(festival: Festival, participant_id: int) -> str:
    """Links outlast a merge, and the deletion of someone who is blocked."""
    survivor_id = merged.survivor_id(participant_id)
    if Participant.find(festival.id, survivor_id):
        return url_for(".show", id=survivor_id)
    if may_open("blocks.index") and db.session.scalar(blocks.in_force(festival.id).filter_by(id=survivor_id)):
        return url_for("blocks.index", _anchor=f"block-{survivor_id}")
    raise not_found()
