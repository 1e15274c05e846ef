"""What the overview says about applications."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, func, select

from portal.core.db.database import db
from portal.core.i18n.translation import ngettext
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.registration.models import RegistrationForm, Response, ResponseStatus


def waiting_applications(festival: Festival) -> Iterator[ToDo]:
    """Counts each form's applications that wait for a decision, and the changes that wait for a review."""
    for form_id, name, number in _by_form(festival, Response.status == ResponseStatus.PENDING):
        message = ngettext(
            "%(num)d application waits on “%(form)s”", "%(num)d applications wait on “%(form)s”", number, form=name
        )
        yield ToDo(number, message, {"form_id": form_id, "status": ResponseStatus.PENDING.value})
    is_changed = Response.changes.is_not(None) & (Response.status != ResponseStatus.UNCONFIRMED)
    for form_id, name, number in _by_form(festival, is_changed):
        message = ngettext(
            "%(num)d changed application to review on “%(form)s”",
            "%(num)d changed applications to review on “%(form)s”",
            number,
            form=name,
        )
        yield ToDo(number, message, {"form_id": form_id, "has_changes": "true"})


def _by_form(festival: Festival, condition: ColumnElement[bool]) -> list[tuple[int, str, int]]:
    form = RegistrationForm.id, RegistrationForm.name
    counts = select(*form, func.count()).join(Response, Response.form_id == RegistrationForm.id)
    counts = counts.where(RegistrationForm.festival_id == festival.id, condition).group_by(*form).order_by(*form)
    return [(form_id, name, number) for form_id, name, number in db.session.execute(counts)]


DECLARATIONS = [ToDoCheck("applications", waiting_applications, "form_review.index", "forms", outlasts_festival=False)]
