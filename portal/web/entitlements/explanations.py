"""Why someone holds an item or does not, and what a checkpoint would say to them."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.fields import Day, Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.validation import validate
from portal.credentials import lookup
from portal.directory.search import PeopleQuery, find_people
from portal.entitlements.allowances import why
from portal.entitlements.catalogue import rulebook_of
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning.answers import ScanAnswer
from portal.scanning.checkpoint_setups import get_setup
from portal.scanning.models import Checkpoint
from portal.scanning.simulation import SimulationFields, simulate
from portal.web.entitlements.rule_wording import Wording
from portal.web.kit import local_times
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query
from portal.web.kit.htmx import wants_partial

blueprint = pages("explanations")
_MATCHES_SHOWN = 8


class Cell(Fields):
    item_id: Id
    day: Day


class SimulationQuery(Fields):
    q: str = ""
    participant_id: Id | None = None
    checkpoint_id: Id | None = None


@blueprint.get("/people/<int:id>/why")
@requires(Permission.VIEW_PEOPLE)
def cell(festival: Festival, id: int) -> ResponseReturnValue:
    person, asked = Participant.get(festival.id, id), read_query(Cell)
    item = Item.get(festival.id, asked.item_id)
    return render_template(
        "entitlements/explanations/_why.html" if wants_partial() else "entitlements/explanations/why.html",
        person=person,
        item=item,
        day=asked.day,
        why=why(festival, person.id, item.id, asked.day),
        rules=rulebook_of(festival).entered,
        wording=Wording(festival),
    )


@blueprint.get("/simulation")
@requires(Permission.MANAGE_SETUP)
def simulation(festival: Festival) -> ResponseReturnValue:
    trial, checkpoints = read_query(SimulationQuery), Checkpoint.all_of(festival.id, Checkpoint.name)
    people = _people(festival, trial)
    person = next((each for each in people if each.id == trial.participant_id), people[0] if people else None)
    form = Form(SimulationQuery, suggested={"at": local_times.as_typed(clock.now())} | request.args.to_dict())
    answer = None
    if person and checkpoints:
        with form.catching():
            answer = _answer(festival, person, trial.checkpoint_id or checkpoints[0].id, form.value("at"))
    shown = {"form": form, "checkpoints": checkpoints, "people": people, "person": person, "answer": answer}
    return render_template(
        "entitlements/explanations/_answer.html" if wants_partial() else "entitlements/explanations/simulation.html",
        **shown,
    )


def _people(festival: Festival, trial: SimulationQuery) -> list[Participant]:
    if trial.q.strip():
        return list(find_people(festival, validate(PeopleQuery, {"q": trial.q, "per_page": _MATCHES_SHOWN})).rows)
    return [Participant.get(festival.id, trial.participant_id)] if trial.participant_id else []


def _answer(festival: Festival, person: Participant, checkpoint_id: int, at: str) -> ScanAnswer:
    code = lookup.printable_codes([person.id]).get(person.id)
    if code is None:
        raise invalid("participant_id", _("%(name)s has no active code, so every scan is refused.", name=person.name))
    entered = local_times.with_instants(SimulationFields, {"identifier": code, "at": at or None})
    return simulate(festival, get_setup(festival, checkpoint_id), validate(SimulationFields, entered))
