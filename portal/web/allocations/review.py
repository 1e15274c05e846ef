"""What links leave for an organiser to approve."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import joining, receiving_groups
from portal.allocations.models import Applicant
from portal.core.db.database import db
from portal.core.db.paging import Paging, page_of
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.validation import validate
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import read_query

blueprint = pages("allocation_review")
_MANAGE = Permission.MANAGE_ALLOCATIONS


class ChosenIds(Fields):
    ids: list[Id] = Field(max_length=joining.MAX_AT_ONCE)


@blueprint.get("/allocations/approvals")
@requires(_MANAGE)
def approvals(festival: Festival) -> ResponseReturnValue:
    page = page_of(Applicant.all_of(festival.id, Applicant.group_id), read_query(Paging))
    groups = {group.id: group for group in Group.all_referenced(festival.id, (a.group_id for a in page.rows), "ids")}
    formers = Participant.of(festival.id).where(Participant.id.in_([each.replaces_id for each in page.rows]))
    return render_template(
        "allocations/approvals.html",
        page=page,
        groups=groups,
        contacts=receiving_groups.contacts_of(festival),
        like_blocked=joining.block_matches(festival, page.rows),
        formers={person.id: person for person in db.session.scalars(formers)},
    )


@blueprint.post("/allocations/approvals")
@requires(_MANAGE)
def approve(festival: Festival) -> ResponseReturnValue:
    ids = validate(ChosenIds, {"ids": request.form.getlist("ids")}).ids
    with telling_refusals():
        if short := joining.approve(festival, ids, despite_blocks="despite_blocks" in request.form):
            names = ", ".join(short[:5])
            flash(_("Approved, but too little was left to give all to: %(names)s.", names=names), "warning")
        else:
            flash(_("Approved."))
    return redirect(url_for(".approvals"))


@blueprint.post("/allocations/approvals/<int:id>/turn-down")
@requires(_MANAGE)
def turn_down(festival: Festival, id: int) -> ResponseReturnValue:
    joining.turn_down(festival, Applicant.get(festival.id, id))
    flash(_("Turned down."))
    return redirect(url_for(".approvals"))
