"""Who is about to be told of changes to their shifts, and holding that back."""

from itertools import groupby
from typing import NamedTuple

from flask import flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db.paging import Paging, page_of
from portal.core.i18n.translation import _, ngettext
from portal.core.validation import validate
from portal.festivals.models import Festival
from portal.shifts import changes
from portal.shifts.changes import NoticeDecisionFields
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import read_query

blueprint = pages("shift_notices")


class Untold(NamedTuple):
    """The names of those who wait to be told."""

    soon: list[str]
    held: list[str]


def untold(festival: Festival) -> Untold:
    news = changes.waiting(festival)
    soon = {each.person.id: each.person.name for each in news if each.before.tell_at}
    held = {each.person.id: each.person.name for each in news if not each.before.tell_at}
    return Untold(list(soon.values()), list(held.values()))


@blueprint.get("/shift-notices")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    people = [list(news) for _id, news in groupby(changes.waiting(festival), lambda each: each.person.id)]
    page = page_of(people, read_query(Paging))
    return render_template("shifts/notices.html", page=page, in_words=changes.in_words)


@blueprint.post("/shift-notices")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def decide(festival: Festival) -> ResponseReturnValue:
    with telling_refusals():
        chosen = {"action": request.form.get("step"), "participant_ids": request.form.getlist("person") or None}
        fields = validate(NoticeDecisionFields, chosen)
        people = changes.decide(festival, fields)
        if not people:
            flash(_("Nothing was waiting any more. It may have gone out already."), "warning")
        elif fields.action == "hold":
            flash(ngettext("Held back for %(num)d person.", "Held back for %(num)d people.", people))
        elif fields.action == "send":
            flash(ngettext("%(num)d person is being told.", "%(num)d people are being told.", people))
        else:
            flash(ngettext("%(num)d person will not be told.", "%(num)d people will not be told.", people))
    return back_or(url_for(".index"))
