"""What can be done to several people at once. The list posts who is selected to each of these."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.badges import printing
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import invalid
from portal.core.validation import validate
from portal.directory.search import PeopleQuery, ids_matching
from portal.entitlements import giving
from portal.entitlements.models import Item, Schedule
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.models import Group, Participant
from portal.web.entitlements import stock
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("selection")


class Selection(Fields):
    ids: list[Id]


class GroupChoice(Fields):
    group_id: Id
    remove: bool = False


def selected_ids(festival: Festival) -> list[int]:
    """Returns the ticked rows, or everyone who matches the filters in the URL."""
    if request.form.get("everyone"):
        query = read_query(PeopleQuery)
        ids = list(ids_matching(festival, query, query.sort or "name"))
    else:
        ids = Participant.checked_ids(festival.id, validate(Selection, {"ids": request.form.getlist("ids")}).ids, "ids")
    if not ids:
        raise invalid("ids", _("Select somebody first."))
    return ids


@blueprint.post("/people/selected/print")
@requires(Permission.PRINT_BADGES)
def print_badges(festival: Festival) -> ResponseReturnValue:
    job = printing.start(festival, printing.PrintFields(participant_ids=selected_ids(festival)))
    return redirect(url_for("jobs.show", id=job.id))


@blueprint.post("/people/selected/give")
@requires(Permission.MANAGE_ENTITLEMENTS)
def give(festival: Festival) -> ResponseReturnValue:
    ids, form = selected_ids(festival), Form(giving.GiftFields, submitted="confirmed" in request.form)
    if form.submitted:
        with form.catching():
            fields = form.read()
            stock.warn_first(festival, fields, len(ids))
            given = len(giving.give_many(festival, ids, fields))
            flash(ngettext("Given to %(num)d person.", "Given to %(num)d people.", given))
            return back_to_the_list()
    choices = {"items": Item.all_of(festival.id, Item.name), "schedules": Schedule.all_of(festival.id, Schedule.name)}
    return render_template("directory/selection/give.html", form=form, count=len(ids), **choices), form.status


@blueprint.post("/people/selected/group")
@requires(Permission.MANAGE_PEOPLE)
def group(festival: Festival) -> ResponseReturnValue:
    ids, form = selected_ids(festival), Form(GroupChoice, submitted="confirmed" in request.form)
    if form.submitted:
        with form.catching():
            choice = form.read()
            chosen = Group.referenced(festival.id, choice.group_id, "group_id")
            if choice.remove:
                members.remove_in_turns(chosen, ids)
            else:
                members.add(festival.id, [(participant_id, chosen.id) for participant_id in ids])
            flash(_("Saved."))
            return back_to_the_list()
    groups = Group.all_of(festival.id, Group.name_key)
    return render_template("directory/selection/group.html", form=form, count=len(ids), groups=groups), form.status


def back_to_the_list() -> ResponseReturnValue:
    return redirect(f"{url_for('people.index')}?{request.query_string.decode(errors='replace')}".rstrip("?"))
