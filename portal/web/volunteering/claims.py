"""Claims and swaps that wait for a coordinator, reported absences, and each section's terms."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.paging import Paging, count, paginate
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import not_found
from portal.core.validation import validate
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.questions.choices import sections_of
from portal.shifts import section_scope
from portal.shifts.models import Assignment, Shift
from portal.volunteering import board, claims, swaps, terms
from portal.volunteering.claims import AnswerFields
from portal.volunteering.terms import TermsFields
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import Form, read_query

blueprint = pages("claims")
_ABSENCES_SHOWN = 100


class SectionFields(TermsFields):
    section_id: Id


class AllTerms(Fields):
    sections: list[SectionFields]


def requests_waiting(festival: Festival) -> int:
    return count(board.waiting_claims(festival)) + count(board.waiting_swaps(festival))


@blueprint.get("/shift-requests")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    page = paginate(board.waiting_claims(festival), read_query(Paging), {"id": Assignment.id})
    agreed = db.session.scalars(board.waiting_swaps(festival)).all()
    coming = board.coming_absences(festival, clock.now()).order_by(Shift.starts_at)
    absences = db.session.scalars(coming.limit(_ABSENCES_SHOWN)).all()
    pairs = [(each.shift_id, each.participant_id) for rows in (page.rows, agreed, absences) for each in rows]
    shift_ids = {pair[0] for pair in pairs} | {swap.return_shift_id for swap in agreed if swap.return_shift_id}
    people_ids = {pair[1] for pair in pairs} | {swap.colleague_id for swap in agreed if swap.colleague_id}
    return render_template(
        "volunteering/coordinators/requests.html",
        page=page,
        swaps=agreed,
        absences=absences,
        shifts={each.id: each for each in Shift.all_referenced(festival.id, shift_ids, "shift_id")},
        people={each.id: each for each in Participant.all_referenced(festival.id, people_ids, "participant_id")},
        sections={group.id: group.name for group in Group.all_of(festival.id)},
    )


@blueprint.post("/shift-requests/answer")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def answer(festival: Festival) -> ResponseReturnValue:
    with telling_refusals():
        fields = validate(AnswerFields, request.form.to_dict() | {"assignment_ids": request.form.getlist("ids")})
        section_scope.check_assignments(fields.assignment_ids, "assignment_ids")
        flash(ngettext("%(num)d claim answered.", "%(num)d claims answered.", claims.answer(festival, fields)))
    return back_or(url_for(".index"))


@blueprint.post("/shift-requests/swaps/<int:id>")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def review_swap(festival: Festival, id: int) -> ResponseReturnValue:
    if not count(board.own_swaps(festival).filter_by(id=id)):
        raise not_found()
    with telling_refusals():
        swaps.review(festival, id, request.form.get("status") == "approved", clock.now())
        flash(_("Saved."))
    return redirect(url_for(".index"))


@blueprint.route("/shift-sign-up", methods=["GET", "POST"])
@requires(Permission.MANAGE_SHIFTS)
def sign_up(festival: Festival) -> ResponseReturnValue:
    sections, stored = sections_of(festival), terms.by_section(festival)
    current = [{"section_id": each.id} | stored.get(each.id, TermsFields()).model_dump() for each in sections]
    form = Form(AllTerms, stored={"sections": current})
    if form.submitted:
        with form.catching():
            for fields in form.read().sections:
                terms.save(festival, Group.referenced(festival.id, fields.section_id, "section_id"), fields)
            flash(_("Saved."))
            return redirect(request.path)
    return render_template("volunteering/coordinators/sign_up.html", form=form, sections=sections), form.status
