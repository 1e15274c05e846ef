"""Who is selected on the master list, and the first things that can be done to them.

The list posts its ticked rows, or the word that all matches are meant. A second step carries the people themselves, so
it touches exactly those whom it counted, whoever has come to match since.
"""

import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from itertools import accumulate, pairwise

from flask import flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.badges import printing
from portal.core.db.database import db
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import invalid
from portal.core.validation import validate
from portal.directory.filters import is_among
from portal.directory.search import PeopleQuery, ids_matching
from portal.entitlements import giving
from portal.entitlements.models import Item, Schedule
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.web.entitlements import stock
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("selection")

_MOST_UNPACKED = 4_000_000


class Selection(Fields):
    ids: list[Id]


def selected_ids(festival: Festival) -> list[int]:
    """Returns the ticked rows, everyone who matches the filters in the URL, or whom an earlier step counted."""
    if packed := request.form.get("selected"):
        still_listed = Participant.of(festival.id).with_only_columns(Participant.id)
        counted = _unpacked(packed)
        listed = set(db.session.scalars(still_listed.where(is_among(counted))))
        ids = [each for each in counted if each in listed]
    elif request.form.get("everyone"):
        query = read_query(PeopleQuery)
        ids = list(ids_matching(festival, query, query.sort or "name"))
    else:
        ids = Participant.checked_ids(festival.id, validate(Selection, {"ids": request.form.getlist("ids")}).ids, "ids")
    if not ids:
        raise invalid("ids", _("Select somebody first."))
    g.selected_ids = ids
    return ids


def packed_selection() -> str:
    """Returns what `selected_ids` found as the value of one input. Twenty thousand people take a few kilobytes."""
    steps = ",".join(str(later - earlier) for earlier, later in pairwise([0, *sorted(g.selected_ids)]))
    return urlsafe_b64encode(zlib.compress(steps.encode())).decode()


def _unpacked(packed: str) -> list[int]:
    try:
        steps = zlib.decompressobj().decompress(urlsafe_b64decode(packed), _MOST_UNPACKED)
        ids = list(accumulate(map(int, steps.split(b","))))
    except (ValueError, zlib.error):
        raise invalid("ids", _("Select somebody first.")) from None
    return list(dict.fromkeys(validate(Selection, {"ids": ids}).ids))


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


def list_url() -> str:
    """Returns the address of the list from which the selection was made."""
    return f"{url_for('people.index')}?{request.query_string.decode(errors='replace')}".rstrip("?")


def back_to_the_list() -> ResponseReturnValue:
    return redirect(list_url())
