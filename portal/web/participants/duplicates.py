"""Likely duplicates, and merging two people with a choice for each detail."""

from typing import Any, NamedTuple

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.paging import Paging, page_of
from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.security.keys import fingerprint
from portal.credentials import lookup
from portal.directory.search import PeopleQuery, find_people
from portal.engine.enums import CredentialStatus
from portal.entitlements import listing
from portal.festivals.models import Festival
from portal.participants import duplicates, lifecycle, members, merged, merging
from portal.participants.lifecycle import Merge
from portal.participants.models import Participant
from portal.scanning import log
from portal.shifts.assignments import shifts_of
from portal.web.directory.selection import back_to_the_list, selected_ids
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("duplicates")
_MANAGE = Permission.MANAGE_PEOPLE
_MOST_FOUND = 10


class Choice(NamedTuple):
    """One detail of the two, and whether the duplicate's is chosen."""

    name: str
    own: Any
    theirs: Any
    is_taken: bool


@blueprint.get("/allocations/duplicates")
@requires(_MANAGE)
def under_allocations(festival: Festival) -> ResponseReturnValue:
    return redirect(url_for(".index"))


@blueprint.get("/people/duplicates")
@requires(_MANAGE)
def index(festival: Festival) -> ResponseReturnValue:
    page = page_of(duplicates.likely_pairs(festival), read_query(Paging))
    ids = {id_ for pair in page.rows for id_ in (pair.newcomer_id, pair.listed_id)}
    people = {person.id: person for person in Participant.all_referenced(festival.id, ids, "ids")}
    shown = {"people": people, "groups": members.groups_of(ids), "links": lifecycle.made_by_links(festival.id, ids)}
    return render_template("participants/duplicates/index.html", page=page, **shown)


@blueprint.post("/allocations/duplicates/<int:newcomer_id>/<int:listed_id>/merge")
@requires(_MANAGE)
def merge_at_once(festival: Festival, newcomer_id: int, listed_id: int) -> ResponseReturnValue:
    merging.merge(festival, listed_id, newcomer_id)
    flash(_("Merged."))
    return redirect(url_for(".index"))


@blueprint.post("/allocations/duplicates/<int:newcomer_id>/<int:listed_id>/dismiss")
@blueprint.post("/people/duplicates/<int:newcomer_id>/<int:listed_id>/dismiss")
@requires(_MANAGE)
def dismiss(festival: Festival, newcomer_id: int, listed_id: int) -> ResponseReturnValue:
    duplicates.dismiss(festival, newcomer_id, listed_id)
    flash(_("Kept as two people."))
    return redirect(url_for("person.show", id=listed_id) if "to_person" in request.form else url_for(".index"))


@blueprint.post("/people/selected/merge")
@requires(_MANAGE)
def merge_selected(festival: Festival) -> ResponseReturnValue:
    ids = selected_ids(festival)
    if len(ids) != 2:
        flash(_("Tick exactly two people to merge them."), "warning")
        return back_to_the_list()
    return redirect(merge_url(festival, *ids))


@blueprint.get("/people/<int:id>/merge")
@requires(_MANAGE)
def choose(festival: Festival, id: int) -> ResponseReturnValue:
    person, query = Participant.get(festival.id, id), read_query(PeopleQuery)
    if query.q:
        found = find_people(festival, PeopleQuery(q=query.q, per_page=_MOST_FOUND)).rows
    else:
        found = duplicates.likely_of(festival, person)
    others = [each for each in found if each.id != id and not each.erased_at]
    shown = {"person": person, "others": others, "groups": members.groups_of(each.id for each in others)}
    return render_template("participants/duplicates/choose.html", query=query, **shown)


@blueprint.route("/people/<int:id>/merge/<int:duplicate_id>", methods=["GET", "POST"])
@requires(_MANAGE)
def merge(festival: Festival, id: int, duplicate_id: int) -> ResponseReturnValue:
    form = Form(Fields)
    Participant.get(festival.id, id)
    if id != duplicate_id and merged.survivor_id(duplicate_id) == id:
        flash(_("These two are merged already."), "warning")
        return redirect(url_for("person.show", id=id))
    Participant.get(festival.id, duplicate_id)
    if form.submitted:
        lifecycle.lock_people(festival, [id, duplicate_id])
    both = merging.pair_of(festival, id, duplicate_id)
    is_current = request.form.get("seen", _seen(both)) == _seen(both)
    taken = _ticked(both) if form.submitted and is_current else merging.usual_choice(both)
    if form.submitted:
        with form.catching():
            if not is_current:
                raise conflict("changed_meanwhile", _("One of the two has been changed meanwhile. Choose again."))
            _merge_and_tell(both, taken)
            return redirect(url_for(".index") if "listed" in request.args else url_for("person.show", id=id))
    own, theirs = merging.choosable(both.survivor), merging.choosable(both.duplicate)
    choices = [Choice(name, own.get(name), theirs.get(name), name in taken) for name in own | theirs]
    shown = {"both": both, "choices": choices, "seen": _seen(both), **_what_each_has(both)}
    return render_template("participants/duplicates/merge.html", form=form, **shown), form.status


def merge_url(festival: Festival, *ids: int) -> str:
    """Returns the page that merges two people. Whoever was listed first stays, unless a link added them."""
    typed_in = lifecycle.made_by_links(festival.id, ids)
    survivor_id, duplicate_id = sorted(ids, key=lambda each: (each in typed_in, each))
    return url_for("duplicates.merge", id=survivor_id, duplicate_id=duplicate_id)


def _ticked(both: Merge) -> set[str]:
    """A choice is sent under its detail's position, since the title of an extra field can be any text."""
    names, usual = merging.choosable(both.survivor) | merging.choosable(both.duplicate), merging.usual_choice(both)
    sides = {name: request.form.get(f"side_{number}") for number, name in enumerate(names)}
    return {name for name, side in sides.items() if side == "duplicate" or (side is None and name in usual)}


def _seen(both: Merge) -> str:
    return fingerprint(repr([merging.choosable(each) for each in (both.survivor, both.duplicate)])).hex()


def _merge_and_tell(both: Merge, taken: set[str]) -> None:
    had = {each.id for participant_id in both.ids for each in lookup.of_participant(participant_id)}
    survivor = merging.merge(both.festival, both.survivor.id, both.duplicate.id, taken)
    work.settle()
    flash(_("Merged."))
    if any(each.id not in had for each in lookup.of_participant(survivor.id)):
        flash(_("%(name)s has a new code. Print their badge or send their pass again.", name=survivor.name), "warning")


def _what_each_has(both: Merge) -> dict[str, Any]:
    festival = both.festival
    latest = {each: log.latest(festival, log.ScanFilter(participant_id=each), 1) for each in both.ids}
    return {
        "groups": members.groups_of(both.ids),
        "held": listing.items_held(festival, both.ids),
        "shifts": {each: len(shifts_of(festival, each)) for each in both.ids},
        "codes": {
            each: [code for code in lookup.of_participant(each) if code.status is CredentialStatus.ACTIVE]
            for each in both.ids
        },
        "last_scans": {each: db.session.scalar(query) for each, query in latest.items()},
        "links": lifecycle.made_by_links(festival.id, both.ids),
    }
