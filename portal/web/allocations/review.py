"""What links leave for an organiser to approve."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import joining, receiving_groups
from portal.allocations.models import Applicant
from portal.core.db.paging import Paging, page_of
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.validation import validate
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.web.kit.access import pages, requires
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
    return render_template(
        "allocations/approvals.html", page=page, groups=groups, contacts=receiving_groups.contacts_of(festival)
    )


@blueprint.post("/allocations/approvals")
@requires(_MANAGE)
def approve(festival: Festival) -> ResponseReturnValue:
    if short := joining.approve(festival, validate(ChosenIds, {"ids": request.form.getlist("ids")}).ids):
        flash(_("Approved, but too little was left to give all to: %(names)s.", names=", ".join(short[:5])), "warning")
    else:
        flash(_("Approved."))
    return redirect(url_for(".approvals"))


@blueprint.post("/allocations/approvals/<int:id>/turn-down")
@requires(_MANAGE)
def turn_down(festival: Festival, id: int) -> ResponseReturnValue:
    joining.turn_down(festival, Applicant.get(festival.id, id))
    flash(_("Turned down."))
    return redirect(url_for(".approvals"))
