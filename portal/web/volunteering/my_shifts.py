"""A volunteer's own shifts, and those that they can claim."""

from flask import Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core import clock
from portal.core.http.urls import absolute_url
from portal.core.i18n.translation import _
from portal.core.security.rate_limits import count_attempt
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.passes import pass_links
from portal.shifts.models import WORKED
from portal.volunteering import calendar_feed, claims, self_check_in, waiting
from portal.volunteering.claims import AbsenceFields
from portal.volunteering.listings import BrowseQuery, Planner
from portal.web.kit.access import pages
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import F, Form, read_query
from portal.web.volunteering.personal_addresses import volunteer_behind

blueprint = pages("my_shifts", under_festival=False)
_FEEDS_A_PERSON = 60  # A minute. Not by address, as one calendar service fetches for many people.


def has_shifts_page(festival: Festival, person: Participant) -> bool:
    planner = Planner(festival, person, clock.now())
    return bool(planner.open_sections() or planner.own())


@blueprint.get("/my/<key>/shifts")
@public
def index(key: str) -> ResponseReturnValue:
    festival, person = volunteer_behind(key)
    planner, secret = Planner(festival, person, clock.now()), calendar_feed.secret_of(person)
    return _page(
        "volunteering/my_shifts/index.html",
        key,
        person,
        own=planner.own(),
        awaited=planner.awaited(),
        asked=planner.asked_to_take(),
        may_browse=bool(planner.open_sections()),
        feed=absolute_url("my_shifts.calendar", id=person.id, secret=secret),
    )


@blueprint.get("/my/<key>/shifts/open")
@public
def browse(key: str) -> ResponseReturnValue:
    (festival, person), query = volunteer_behind(key), read_query(BrowseQuery)
    planner = Planner(festival, person, clock.now())
    days = planner.open_days(query.section_id)
    day = query.day if query.day in days else next(iter(days), None)
    page = planner.browse(day, query) if day else None
    return _page(
        "volunteering/my_shifts/browse.html",
        key,
        person,
        days=days,
        day=day,
        page=page,
        sections=planner.open_sections(),
    )


@blueprint.post("/my/<key>/shifts/<int:id>/claim")
@public
def claim(key: str, id: int) -> ResponseReturnValue:
    festival, person = volunteer_behind(key)
    with telling_refusals():
        is_theirs = claims.claim(festival, id, person, clock.now()).status in WORKED
        flash(_("The shift is yours.") if is_theirs else _("Claimed. A coordinator will confirm it."))
        return redirect(url_for(".index", key=key))
    return back_or(url_for(".browse", key=key))


@blueprint.post("/my/<key>/shifts/<int:id>/cancel")
@public
def cancel(key: str, id: int) -> ResponseReturnValue:
    festival, person = volunteer_behind(key)
    with telling_refusals():
        claims.cancel(festival, id, person, clock.now())
        flash(_("The shift is cancelled."))
    return redirect(url_for(".index", key=key))


@blueprint.post("/my/<key>/shifts/<int:id>/wait")
@public
def wait(key: str, id: int) -> ResponseReturnValue:
    festival, person = volunteer_behind(key)
    with telling_refusals():
        if request.form.get("leave"):
            waiting.leave(festival, id, person)
        else:
            waiting.join(festival, id, person, clock.now())
            flash(_("You are in line. A place that comes free is held for you, and shown here."))
    return redirect(url_for(".index", key=key))


@blueprint.route("/my/<key>/shifts/<int:id>/absence", methods=["GET", "POST"])
@public
def absence(key: str, id: int) -> ResponseReturnValue:
    (festival, person), form = volunteer_behind(key), Form(AbsenceFields)
    if form.submitted:
        with form.catching():
            claims.report_absence(festival, id, person, form.read(), clock.now())
            flash(_("Thank you for telling us. You are off the shift."))
            return redirect(url_for(".index", key=key))
    return shift_form("volunteering/my_shifts/absence.html", key, festival, person, id, form)


@blueprint.get("/calendar/<int:id>/<secret>.ics")
@public
def calendar(id: int, secret: str) -> ResponseReturnValue:
    person = calendar_feed.holder_of(id, secret)
    count_attempt({f"calendar {person.uuid}": _FEEDS_A_PERSON})
    festival = self_check_in.get_festival(person.festival_id)
    return Response(calendar_feed.feed(festival, person, clock.now()), mimetype="text/calendar")


def shift_form(
    template: str, key: str, festival: Festival, person: Participant, shift_id: int, form: Form[F]
) -> ResponseReturnValue:
    """Shows a form about one of their own shifts."""
    shift = next((each for each in Planner(festival, person, clock.now()).own() if each.id == shift_id), None)
    if shift is None:
        return redirect(url_for("my_shifts.index", key=key))
    return _page(template, key, person, shift=shift, form=form), form.status


def _page(template: str, key: str, person: Participant, **context: object) -> str:
    token = pass_links.tokens_of([person.id])[person.id]
    return render_template(template, key=key, person=person, pass_token=token, now=clock.now(), **context)
