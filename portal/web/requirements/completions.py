"""Recording completions, for one person or many, and checking the documents that people sent."""

from collections.abc import Callable
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.models import User
from portal.accounts.permissions import Permission, current_actor
from portal.core.db.database import db
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _, ngettext
from portal.documents import documents
from portal.documents.models import Document
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.requirements import completions, progress
from portal.requirements.completions import CompletionFields, ExpiryFields, RejectionFields
from portal.requirements.models import Completion, Requirement
from portal.web.directory.selection import back_to_the_list, selected_ids
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("completions")


class WaitingQuery(Paging):
    requirement_id: Id | None = None


class RecordingFields(ExpiryFields):
    requirement_id: Id


@blueprint.post("/people/<int:id>/requirements/<int:requirement_id>")
@requires(Permission.EDIT_PEOPLE)
def record(festival: Festival, id: int, requirement_id: int) -> ResponseReturnValue:
    person, requirement = Participant.get(festival.id, id), Requirement.get(festival.id, requirement_id)

    def act(expiry: ExpiryFields) -> str:
        completions.check_expiry(festival, requirement, expiry)
        fields = CompletionFields(participant_id=person.id, valid_until=expiry.valid_until)
        completions.record(festival, requirement, fields, current_actor().user_id)
        return _("“%(name)s” is recorded as completed.", name=requirement.name)

    return _flashing(ExpiryFields, act, _page_of(person))


@blueprint.post("/people/<int:id>/requirements/<int:requirement_id>/withdraw")
@requires(Permission.EDIT_PEOPLE)
def withdraw(festival: Festival, id: int, requirement_id: int) -> ResponseReturnValue:
    person, requirement = Participant.get(festival.id, id), Requirement.get(festival.id, requirement_id)
    completions.withdraw_all(festival, requirement, person)
    flash(_("“%(name)s” is outstanding again.", name=requirement.name))
    return redirect(_page_of(person))


@blueprint.post("/people/selected/requirement")
@requires(Permission.MANAGE_PEOPLE)
def record_selected(festival: Festival) -> ResponseReturnValue:
    start = {"requirement_id": request.args.get("to_chase_for")}
    ids, form = selected_ids(festival), Form(RecordingFields, None, start, submitted="confirmed" in request.form)
    if form.submitted:
        with form.catching():
            fields = form.read()
            requirement = Requirement.referenced(festival.id, fields.requirement_id, "requirement_id")
            completions.check_expiry(festival, requirement, fields)
            done = completions.record_many(festival, requirement, ids, fields, current_actor().user_id)
            flash(ngettext("Recorded for %(num)s person.", "Recorded for %(num)s people.", done))
            return back_to_the_list()
    shown = {"count": len(ids), "requirements": Requirement.all_of(festival.id, Requirement.name)}
    return render_template("requirements/record.html", form=form, **shown), form.status


@blueprint.get("/requirements/documents")
@requires(Permission.MANAGE_PEOPLE)
def waiting(festival: Festival) -> ResponseReturnValue:
    query = read_query(WaitingQuery)
    sent = completions.waiting(festival)
    if query.requirement_id:
        sent = sent.where(Completion.requirement_id == query.requirement_id)
    page = paginate(sent, query, {"id": Completion.id})
    about = select(Completion, Requirement, Participant, Document).select_from(Completion).join(Requirement)
    about = about.join(Participant, Participant.id == Completion.participant_id)
    about = about.join(Document, Document.id == Completion.document_id)
    rows = db.session.execute(about.where(Completion.id.in_([each.id for each in page.rows])).order_by(Completion.id))
    return render_template("requirements/waiting.html", page=page, rows=rows.all())


@blueprint.get("/requirements/completions/<int:id>/file")
@requires(Permission.MANAGE_PEOPLE)
def download(festival: Festival, id: int) -> ResponseReturnValue:
    return documents.send(db.session.get(Document, Completion.get(festival.id, id).document_id or 0))


@blueprint.post("/requirements/completions/<int:id>/accept")
@requires(Permission.MANAGE_PEOPLE)
def accept(festival: Festival, id: int) -> ResponseReturnValue:
    completion = Completion.get(festival.id, id)
    requirement = Requirement.get(festival.id, completion.requirement_id)

    def act(fields: ExpiryFields) -> str:
        completions.accept(festival, requirement, completion, fields, current_actor().user_id)
        return _("The document is accepted.")

    return _flashing(ExpiryFields, act, _waiting_list())


@blueprint.post("/requirements/completions/<int:id>/reject")
@requires(Permission.MANAGE_PEOPLE)
def reject(festival: Festival, id: int) -> ResponseReturnValue:
    completion = Completion.get(festival.id, id)
    requirement = Requirement.get(festival.id, completion.requirement_id)

    def act(fields: RejectionFields) -> str:
        completions.reject(festival, requirement, completion, fields, current_actor().user_id)
        return _("The document is not accepted. Their page asks for another.")

    return _flashing(RejectionFields, act, _waiting_list())


def requirements_of(festival: Festival, person: Participant) -> list[tuple[Requirement, progress.Standing]]:
    """Returns what someone needs, with where they stand."""
    theirs = progress.of_person(festival, person.id)
    return [(each, theirs[each.id]) for each in Requirement.all_of(festival.id) if each.id in theirs] if theirs else []


def recorder_of(completed: progress.Completed) -> str:
    user = db.session.get(User, completed.recorded_by_id or 0)
    return _("recorded by %(name)s", name=user.shown_name) if user else _("on their own page")


def _flashing(fields: type[Fields], act: Callable[[Any], str], back: str) -> ResponseReturnValue:
    """For a small form inside another page."""
    form = Form(fields)
    with form.catching():
        flash(act(form.read()))
    if form.problem:
        flash(next((said[0] for said in form.errors.values()), form.problem.message), "danger")
    return redirect(back)


def _page_of(person: Participant) -> str:
    return url_for("desk.index" if request.args.get("back") == "desk" else "person.show", id=person.id)


def _waiting_list() -> str:
    return url_for(".waiting", requirement_id=read_query(WaitingQuery).requirement_id)
