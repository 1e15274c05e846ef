"""What is asked of someone, on their personal page."""

from typing import Any

from flask import flash, redirect, request
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core.db.database import db
from portal.core.fields import Count
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.core.security.rate_limits import count_attempt
from portal.documents import documents, uploads
from portal.documents.models import Document
from portal.questions.answers import GivenAnswers
from portal.requirements import completions, progress, quizzes
from portal.requirements.completions import ExpiryFields
from portal.requirements.models import Requirement, RequirementKind
from portal.web.kit.forms import Form
from portal.web.kit.secret_pages import secret_pages
from portal.web.passes.cards import PersonalPage, open_page, render_page
from portal.web.requirements.completions import requirements_of

blueprint = secret_pages("own_requirements")

_DOCUMENTS_A_MINUTE = 10


class ReadingFields(GivenAnswers):
    version: Count


def card(page: PersonalPage) -> dict[str, Any] | None:
    """Lists the requirements that the person needs, with what they have yet to do first."""
    theirs = sorted(requirements_of(page.festival, page.person), key=lambda pair: not pair[1].is_to_chase)
    return {"requirements": theirs, "waiting": sum(each.is_to_chase for _asked, each in theirs)} if theirs else None


@blueprint.route("/pass/<token>/requirements/<int:id>", methods=["GET", "POST"])
@public
@takes_up_to(uploads.MAX_REQUEST_BYTES)
def show(token: str, id: int) -> ResponseReturnValue:
    page = open_page(token)
    if (standing := progress.of_person(page.festival, page.person.id).get(id)) is None:
        return redirect(page.url())
    requirement, upload = Requirement.get(page.festival.id, id), None
    form: Form[Any] = Form(ExpiryFields if requirement.kind is RequirementKind.DOCUMENT else ReadingFields)
    if form.submitted:
        with form.catching():
            if requirement.kind is RequirementKind.DOCUMENT:
                count_attempt({f"documents {page.person.uuid}": _DOCUMENTS_A_MINUTE})
                upload = uploads.kept_in(request.form.get("kept_file"))
                upload = uploads.receive(request.files.get("file")) or upload
                _submit(page, requirement, upload, form.read())
            else:
                fields = form.read()
                completions.confirm(page.festival, requirement, page.person, fields.version, fields.answers)
                flash(_("“%(name)s” is completed. Thank you.", name=requirement.name))
            return redirect(page.url())
    shown = {
        "requirement": requirement,
        "standing": standing,
        "pdf": db.session.get(Document, requirement.document_id or 0),
        "questions": quizzes.questions_of(requirement.quiz),
        "accept": uploads.accept(),
        "upload": upload,
        "kept_file": uploads.kept_as(upload),
    }
    return render_page("requirements/own.html", page, form=form, **shown), form.status


@blueprint.get("/pass/<token>/requirements/<int:id>/file")
@public
def pdf(token: str, id: int) -> ResponseReturnValue:
    page = open_page(token)
    if id not in progress.of_person(page.festival, page.person.id):
        raise not_found()
    return documents.send(db.session.get(Document, Requirement.get(page.festival.id, id).document_id or 0))


def _submit(page: PersonalPage, requirement: Requirement, upload: uploads.Upload | None, fields: ExpiryFields) -> None:
    if upload is None:
        raise invalid("file", _("Choose a file."))
    completions.submit(page.festival, requirement, page.person, upload, fields)
    flash(_("Your document has arrived. This page shows when it has been checked."))
