"""The accreditation desk: find someone, see who they are, check them in and give them what is theirs."""

from collections import Counter
from decimal import Decimal
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.arrivals import arrivals
from portal.arrivals.arrivals import CheckInFields
from portal.arrivals.models import Arrival
from portal.core import clock
from portal.core.fields import Fields, Id, Line, Name
from portal.core.i18n.numbers import number
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import not_found
from portal.credentials import codes
from portal.credentials.models import Credential
from portal.directory.search import PeopleQuery
from portal.engine.enums import Colour, ItemType, Result
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.gear import deposits
from portal.gear.models import DepositKind, Unit
from portal.participants import merged
from portal.participants.models import Group, Participant
from portal.scanning import desk, desk_codes, desk_parties, desk_walk_ups, log, undoing
from portal.scanning.answers import ScanAnswer
from portal.scanning.desk_walk_ups import WalkUpFields
from portal.scanning.messages import worded
from portal.scanning.requests import Operator, ScanFields
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import Form, read_query, unflatten
from portal.web.kit.htmx import wants_partial
from portal.web.scanning.desk_card import FoundUnit, card_of, matches_for, trouble_with

blueprint = pages("desk")
_MOST_MATCHES = 8
_MOST_HOSTS = 300


class HowFound(Fields):
    """What led to a card, as its address tells."""

    code: Id | None = None  # The credential that was scanned.
    unit: Id | None = None
    collected: Line = None  # The step that checked in their party.


class Collecting(Fields):
    group_id: Id


class Step(Fields):
    step: Name


@blueprint.get("/desk")
@blueprint.get("/desk/<int:id>")
@requires(Permission.MANAGE_CREDENTIALS)
def index(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    if id is None:
        return _page()
    found, person = read_query(HowFound), Participant.get(festival.id, merged.survivor_id(id))
    return _page(found=found, **card_of(festival, person, found.code, clock.now()))


@blueprint.post("/desk")
@allowed_when_closed
@requires(Permission.MANAGE_CREDENTIALS)
def find(festival: Festival) -> ResponseReturnValue:
    """Finds a person or a unit. It is a POST, to keep scanned codes out of addresses and their logs."""
    form = Form(PeopleQuery)
    query = form.read({"q": form.value("q")[: codes.MAX_CODE], "per_page": _MOST_MATCHES})
    matches = matches_for(festival, query) if query.q else None
    code = matches.credential if matches else None
    shown = {"q": query.q, "matches": matches, "trouble": code and trouble_with(festival, code, clock.now())}
    if wants_partial():
        return render_template("scanning/desk/_matches.html", **shown)
    if matches and matches.only_unit:
        return _open_unit(festival, matches.only_unit, form.value("open_id"))
    if matches and matches.only_person:
        return _to_card(matches.only_person.id, code=code.id if code else None)
    return _page(**shown)


@blueprint.post("/desk/<int:id>/check-in")
@requires(Permission.MANAGE_CREDENTIALS)
def check_in(festival: Festival, id: int) -> ResponseReturnValue:
    person = Participant.get(festival.id, id)
    with telling_refusals():
        if arrivals.check_in(festival, person, CheckInFields(), clock.now()):
            flash(_("%(name)s is checked in.", name=person.name))
        else:
            flash(_("%(name)s was checked in already.", name=person.name), "warning")
    return _to_card(id)


@blueprint.post("/desk/<int:id>/check-in/undo")
@requires(Permission.MANAGE_CREDENTIALS)
def undo_check_in(festival: Festival, id: int) -> ResponseReturnValue:
    arrivals.take_back(festival, Arrival.participant_id == Participant.get(festival.id, id).id, clock.now())
    flash(_("Undone."))
    return _to_card(id)


@blueprint.post("/desk/<int:id>/hand-over")
@requires(Permission.MANAGE_CREDENTIALS)
def hand_over(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(ScanFields)
    with telling_refusals():
        fields = form.read(unflatten(form.values) | {"identifier": ""})
        _tell_answer(desk.lend_or_take_back(festival, person, fields, current_actor().user_id, clock.now()))
    return _to_card(id)


@blueprint.post("/desk/scans/<int:id>/undo")
@requires(Permission.MANAGE_CREDENTIALS)
def undo_scan(festival: Festival, id: int) -> ResponseReturnValue:
    scan = log.get_scan(festival, id)
    if (person_id := scan.participant_id) is None:
        raise not_found()
    with telling_refusals():
        paid = [(each.kind is DepositKind.TAKEN, each.amount) for each in deposits.of_scan(id)]
        undoing.undo(festival, scan, undoing.UndoFields(), Operator(current_actor().user_id), clock.now())
        flash(_("Undone."))
        _tell_deposit(sum(-amount if was_taken else amount for was_taken, amount in paid))
    return _to_card(person_id)


@blueprint.post("/desk/credentials/<int:id>/undo")
@requires(Permission.MANAGE_CREDENTIALS)
def undo_code(festival: Festival, id: int) -> ResponseReturnValue:
    credential = Credential.get(festival.id, id)
    with telling_refusals():
        desk_codes.undo(festival, credential, clock.now())
        flash(_("Undone. The old code works again.") if credential.replaces_id else _("Undone."))
    return _to_card(credential.participant_id)


@blueprint.post("/desk/<int:id>/collect")
@requires(Permission.MANAGE_CREDENTIALS)
def collect(festival: Festival, id: int) -> ResponseReturnValue:
    fields = desk_parties.CollectFields(collected_by_id=Participant.get(festival.id, id).id, hand_over=True)
    with telling_refusals():
        group = Group.referenced(festival.id, Form(Collecting).read().group_id, "group_id")
        collected = desk_parties.collect(festival, group, fields, current_actor().user_id, clock.now())
        _tell_collected(collected)
        return _to_card(id, collected=collected.step if collected.checked_in or collected.answers else None)
    return _to_card(id)


@blueprint.post("/desk/<int:id>/collect/undo")
@requires(Permission.MANAGE_CREDENTIALS)
def undo_collecting(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        desk_parties.undo_collecting(festival, Form(Step).read().step, current_actor().user_id, clock.now())
        flash(_("Undone."))
    return _to_card(id)


@blueprint.route("/desk/walk-up", methods=["GET", "POST"])
@requires(Permission.EDIT_PEOPLE)
def walk_up(festival: Festival) -> ResponseReturnValue:
    """Adds someone who is on no list. The search comes here by POST too, since what was typed may be a code."""
    from_search = "from_search" in request.form
    alike: list[Participant] = []
    typed = {"name": request.form.get("q", "")}
    form = Form(WalkUpFields, suggested=typed, submitted=request.method == "POST" and not from_search)
    if form.submitted:
        with form.catching():
            person = desk_walk_ups.add(festival, form.read(), clock.now())
            if arrivals.of_people([person.id]):
                flash(_("%(name)s is added and checked in.", name=person.name))
            else:
                flash(
                    _("%(name)s is added, but has not been given the pass or checked in.", name=person.name), "warning"
                )
            return _to_card(person.id)
        if form.problem and form.problem.code == "likely_duplicate":
            alike = desk_walk_ups.look_alikes(festival, form.read())
    shown = {
        "passes": [item for item in Item.all_of(festival.id, Item.name) if item.item_type is ItemType.ACCESS],
        "hosts": desk_parties.party_names(festival, _MOST_HOSTS),
        "is_festival_day": festival.calendar.day_of(clock.now()) in festival.calendar.days,
    }
    return _page(walk_up=form, alike=alike, **shown), form.status


def take_back(festival: Festival, unit: Unit) -> None:
    """Takes a unit back from whoever has it, and says what came of that."""
    with telling_refusals():
        outcome = desk.take_back_unit(festival, unit, current_actor().user_id, clock.now())
        if isinstance(outcome, ScanAnswer):
            _tell_answer(outcome)
        else:
            flash(_("Returned"))
            _tell_deposit(-outcome)


def _tell_answer(answer: ScanAnswer) -> None:
    """Says what a hand-over came to, and what to do about its deposit."""
    done = "warning" if answer.colour is Colour.YELLOW else "message"
    for item in answer.items:
        name = " ".join(filter(None, [item.name, item.unit]))
        flash(f"{name}: {worded(item)}", done if item.result is Result.GRANTED else "danger")
    if answer.reason and not answer.items:
        flash(worded(answer), "danger")
    paid = deposits.of_scan(answer.scan_id) if answer.scan_id else []
    _tell_deposit(sum(each.amount if each.kind is DepositKind.TAKEN else -each.amount for each in paid))


def _tell_deposit(amount: Decimal | int) -> None:
    if amount > 0:
        flash(_("Take a deposit of %(amount)s.", amount=number(amount)), "warning")
    elif amount < 0:
        flash(_("Pay back the deposit of %(amount)s.", amount=number(-amount)), "warning")


def _tell_collected(collected: desk_parties.Collected) -> None:
    if collected.checked_in or not collected.answers:
        flash(ngettext("%(num)s person is checked in.", "%(num)s people are checked in.", len(collected.checked_in)))
    items = [item for _person, answer in collected.answers for item in answer.items]
    if given := Counter(item.name for item in items if item.result is Result.GRANTED):
        flash(_("Hand over %(items)s", items=", ".join(f"{count} × {name}" for name, count in given.items())))
    if refused := [
        person.name for person, answer in collected.answers if answer.reason or any(i.reason for i in answer.items)
    ]:
        flash(_("Not all could be handed over for: %(names)s", names=", ".join(refused[:10])), "danger")
    if names := [person.name for person in collected.left_out]:
        flash(_("Left out, as they are blocked or cancelled: %(names)s", names=", ".join(names[:10])), "warning")


def _open_unit(festival: Festival, found: FoundUnit, open_id: str) -> ResponseReturnValue:
    """Leads to whoever has a unit. If their card is open already, the unit is taken back."""
    if found.holder is None or found.holder.deleted_at or found.holder.erased_at:
        return redirect(url_for("units.show", id=found.unit.id))
    if open_id != str(found.holder.id) or festival.is_closed:
        return _to_card(found.holder.id, unit=found.unit.id)
    take_back(festival, found.unit)
    return _to_card(found.holder.id)


def _to_card(person_id: int, **found: Any) -> ResponseReturnValue:
    return redirect(url_for(".index", id=person_id, **found))


def _page(**shown: Any) -> str:
    return render_template(
        "scanning/desk/index.html",
        **{"q": "", "matches": None, "person": None, "walk_up": None, "trouble": None} | shown,
    )
