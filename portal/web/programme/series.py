"""Building a series from plain choices, and seeing its days before it is made."""

from datetime import date
from typing import Annotated, Literal

from babel import dates
from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.core.fields import Day, Fields, Line, Name
from portal.core.i18n.languages import current_language
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import invalid
from portal.festivals import day_lists
from portal.festivals.models import Festival
from portal.programme import series
from portal.programme.recurrence import WEEKDAYS
from portal.programme.series import Edition, SeriesFields
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("series")

_Weekday = Literal["MO", "TU", "WE", "TH", "FR", "SA", "SU"]
_Days = Annotated[list[Day], Field(max_length=day_lists.MAX_DAYS)]


class Choices(Fields):
    name: Name
    repeats: Literal["weekly", "daily", "monthly", "own"] = "weekly"
    interval: int = Field(1, ge=1, le=99)
    weekdays: list[_Weekday] = Field(default_factory=list, max_length=7)
    which: Literal["1", "2", "3", "4", "-1", "date"] = "1"
    weekday: _Weekday = "SA"
    day_of_month: int = Field(1, ge=1, le=31)
    rrule: Line = None
    first_day: Day | None = None
    last_day: Day | None = None
    previewed: _Days = Field(default_factory=list)  # The days that the page showed,
    ticked: _Days = Field(default_factory=list)  # and those of them that are wanted.

    def rule(self) -> str:
        if self.repeats == "own":
            if not self.rrule:
                raise invalid("rrule", _("Say how often it recurs, as in FREQ=WEEKLY;BYDAY=SA."))
            return self.rrule
        parts = [f"FREQ={self.repeats.upper()}", *([f"INTERVAL={self.interval}"] if self.interval > 1 else [])]
        if self.repeats == "weekly":
            if not self.weekdays:
                raise invalid("weekdays", _("Choose at least one day."))
            parts.append(f"BYDAY={','.join(self.weekdays)}")
        elif self.repeats == "monthly":
            by_date = self.which == "date"
            parts.append(f"BYMONTHDAY={self.day_of_month}" if by_date else f"BYDAY={self.which}{self.weekday}")
        return ";".join([*parts, *([f"UNTIL={self.last_day:%Y%m%d}"] if self.last_day else [])])

    def as_series(self) -> SeriesFields:
        left_out = sorted(set(self.previewed) - set(self.ticked))
        return SeriesFields(name=self.name, rrule=self.rule(), first_day=self.first_day, except_days=left_out)


@blueprint.route("/sub-events/series", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
def new(festival: Festival) -> ResponseReturnValue:
    """Makes the series only from days that the page has shown. After a change of the choices it shows them anew."""
    form = Form(Choices, suggested={"first_day": festival.start_date, "last_day": festival.end_date})
    editions: list[Edition] = []
    is_outdated = False
    if form.submitted:
        with form.catching():
            choices = form.read()
            day_lists.refuse_outside(festival, [choices.last_day] if choices.last_day else [], "last_day")
            fields = choices.as_series()
            editions = series.preview(festival, fields)
            if "create" in request.form:
                is_outdated = _offered(editions) != choices.previewed
                if not is_outdated:
                    return _create(festival, fields)
    names = dates.get_day_names("wide", locale=current_language())
    weekdays = [(code, names[number]) for number, code in enumerate(WEEKDAYS)]
    shown = {"editions": editions, "is_outdated": is_outdated, "weekdays": weekdays}
    return render_template("programme/series.html", form=form, **shown), form.status


def _offered(editions: list[Edition]) -> list[date]:
    return [each.day for each in editions if not each.exists]


def _create(festival: Festival, fields: SeriesFields) -> ResponseReturnValue:
    if not (made := len(series.create(festival, fields))):
        raise invalid("ticked", _("Choose at least one day."))
    flash(ngettext("%(num)d date was added.", "%(num)d dates were added.", made))
    return redirect(url_for("sub_events.index"))
