"""Requirements: the list, the form, and for each one whom to chase."""

from collections import Counter
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select
from werkzeug.datastructures import MultiDict

from portal.accounts.permissions import Permission
from portal.allocations.models import Contact
from portal.core.db.database import db
from portal.core.db.paging import Page, Paging, count
from portal.core.fields import Fields
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _, ngettext
from portal.core.validation import validate
from portal.documents import documents, uploads
from portal.documents.kinds import Family
from portal.documents.models import Document
from portal.entitlements.criteria import Criteria, checked_criteria, matching, warnings_for
from portal.festivals.models import Festival
from portal.requirements import chasing, completions, progress, quizzes, requirements
from portal.requirements.models import Completion, Requirement, RequirementVersion
from portal.requirements.requirements import RequirementFields
from portal.web.entitlements import rule_pickers
from portal.web.entitlements.rule_wording import Wording
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, flatten, read_query, unflatten
from portal.web.kit.htmx import wants_partial
from portal.zones import zones

blueprint = pages("requirements")

_NAMES_SHOWN = 24  # Of each company.


class WhoNeedsIt(Fields):
    criteria: Criteria


@blueprint.get("/requirements")
@requires(Permission.VIEW_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    shown = {
        "requirements": Requirement.all_of(festival.id, Requirement.name),
        "counts": {id_: _counted(each) for id_, each in progress.standings(festival).items()},
        "wording": Wording(festival),
    }
    return render_template("requirements/index.html", **shown)


@blueprint.get("/requirements/<int:id>")
@requires(Permission.VIEW_PEOPLE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    requirement, paging = Requirement.get(festival.id, id), read_query(Paging)
    standings = progress.of_requirement(festival, requirement.id)
    behind = [each for each in chasing.by_company(festival, standings) if each.to_chase]
    page = Page(behind[paging.offset : paging.offset + paging.per_page], len(behind), paging.page, paging.per_page)
    contacts = Contact.of(festival.id).where(Contact.group_id.in_([each.group_id for each in page.rows]))
    shown = {
        "counts": _counted(standings),
        "page": page,
        "people": chasing.named({id_ for each in page.rows for id_ in sorted(each.to_chase)[:_NAMES_SHOWN]}, standings),
        "contacts": {each.group_id: each for each in db.session.scalars(contacts)},
        "sent": count(completions.waiting(festival).where(Completion.requirement_id == requirement.id)),
        "versions": requirements.versions_of(requirement),
        "wording": Wording(festival),
    }
    return render_template("requirements/show.html", requirement=requirement, **shown)


@blueprint.get("/requirements/<int:id>/versions/<int:version>")
@requires(Permission.VIEW_PEOPLE)
def version(festival: Festival, id: int, version: int) -> ResponseReturnValue:
    requirement, said = _get_version(festival, id, version)
    pdf = db.session.get(Document, said.document_id or 0)
    return render_template("requirements/version.html", requirement=requirement, said=said, pdf=pdf)


@blueprint.get("/requirements/<int:id>/versions/<int:version>/file")
@requires(Permission.VIEW_PEOPLE)
def pdf(festival: Festival, id: int, version: int) -> ResponseReturnValue:
    return documents.send(db.session.get(Document, _get_version(festival, id, version)[1].document_id or 0))


@blueprint.route("/requirements/new", methods=["GET", "POST"])
@blueprint.route("/requirements/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    if request.method == "GET" and wants_partial():
        return _who_would_need_it(festival)
    record = None if id is None else Requirement.get(festival.id, id)
    current = RequirementFields.model_validate(record) if record else None
    form = Form(RequirementFields, current, _start(current))
    entered, upload = _with_rows_changed(unflatten(form.values)), None
    if form.submitted:
        with form.catching():
            upload = uploads.kept_in(request.form.get("kept_file"))
            upload = uploads.receive(request.files.get("file"), families=[Family.PDF]) or upload
            if "change" not in entered:
                return _save(festival, form, entered, id, upload)
    form.values = MultiDict(flatten(entered))
    shown = {
        "record": record,
        "wording": Wording(festival),
        "criteria": len(entered["criteria"]),
        "questions": len(entered["quiz"]),
        "zones": zones.outline(festival),
        "pdf": db.session.get(Document, record.document_id or 0) if record else None,
        "upload": upload,
        "kept_file": uploads.kept_as(upload),
    }
    return render_template("requirements/edit.html", form=form, **shown), form.status


@blueprint.post("/requirements/<int:id>/delete")
@requires(Permission.MANAGE_SETUP)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: requirements.delete(Requirement.get_to_delete(festival.id, id)), url_for(".index"))


def _save(
    festival: Festival,
    form: Form[RequirementFields],
    entered: dict[str, Any],
    id: int | None,
    upload: uploads.Upload | None,
) -> ResponseReturnValue:
    quiz = [row for row in entered["quiz"] if any(row.values())]
    fields = form.read(entered | {"criteria": list(map(rule_pickers.from_picked, entered["criteria"])), "quiz": quiz})
    record = None if id is None else Requirement.get_locked(festival.id, id)
    saved = requirements.save(festival, fields, record, upload, removes_pdf=entered.get("removes_pdf") == "true")
    flash(_("Saved. Everyone is asked again, on their page.") if fields.ask_again else _("Saved."))
    return redirect(url_for(".show", id=saved.id))


def _start(current: RequirementFields | None) -> dict[str, Any]:
    if current is None:
        return {"criteria": [rule_pickers.CREW]}
    quiz = [
        {"label": each.label, "options": "\n".join(each.options), "correct": "\n".join(each.correct)}
        for each in current.quiz
    ]
    return {"criteria": list(map(rule_pickers.as_picked, current.criteria)), "quiz": quiz}


def _with_rows_changed(entered: dict[str, Any]) -> dict[str, Any]:
    """The buttons that add and remove a question send the form with `change`, as those of a criterion do."""
    listed, change = entered.get("quiz"), entered.get("change")
    rows = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    rows = [each for n, each in enumerate(rows[: quizzes.MAX_QUESTIONS + 1]) if change != f"remove question {n}"]
    return rule_pickers.with_rows_changed(entered) | {"quiz": [*rows, {}] if change == "add question" else rows}


def _who_would_need_it(festival: Festival) -> str:
    picked, form = rule_pickers.with_rows_changed(unflatten(request.args))["criteria"], Form(WhoNeedsIt)
    said = [_("Finish the conditions to see how many need it.")]
    with form.catching():
        entered = validate(WhoNeedsIt, {"criteria": list(map(rule_pickers.from_picked, picked))})
        criteria = checked_criteria(festival, entered.criteria)
        people = len(matching(festival, criteria))
        counted = ngettext("%(num)s person on the list needs it.", "%(num)s people on the list need it.", people)
        said = [counted, *warnings_for(festival, criteria)]
    return render_template("requirements/_who.html", said=said)


def _counted(standings: progress.Standings) -> Counter[str]:
    counted = Counter("to_chase" if each.is_to_chase else each.progress.value for each in standings.values())
    return counted + Counter(all=len(standings))


def _get_version(festival: Festival, id: int, version: int) -> tuple[Requirement, RequirementVersion]:
    requirement = Requirement.get(festival.id, id)
    found = select(RequirementVersion.id).filter_by(requirement_id=requirement.id, version=version)
    return requirement, RequirementVersion.get(festival.id, db.session.scalar(found) or 0)
