"""Allocations for those who do not manage them: a section lead hands out their own, and a viewer looks."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import receiving_groups, section_leads
from portal.allocations.grid import pools_of
from portal.allocations.models import Allocation
from portal.allocations.roster import Roster, RosterEntry, roster_of
from portal.core.db.paging import Page
from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.shifts import section_scope
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import Form, read_query
from portal.web.kit.word_search import best_matches

blueprint = pages("shares")
_A_PAGE = 18


class SharesQuery(Fields):
    q: str = Field("", max_length=200)
    page: int = Field(1, ge=1)


@blueprint.get("/shares")
@requires(Permission.VIEW_SECTION_ALLOCATIONS)
def index(festival: Festival) -> ResponseReturnValue:
    allocated = {each.group_id for each in Allocation.all_of(festival.id)}
    groups = [group for group in section_scope.groups(receiving_groups.all_of(festival)) if group.id in allocated]
    query = read_query(SharesQuery)
    found = best_matches(query.q, groups, lambda group: group.name)
    shown = [(group, pools_of(group)) for group in found[(query.page - 1) * _A_PAGE : query.page * _A_PAGE]]
    page, is_long = Page(shown, len(found), query.page, _A_PAGE), len(groups) > _A_PAGE
    return render_template("allocations/shares/index.html", page=page, is_long=is_long)


@blueprint.get("/shares/<int:group_id>")
@requires(Permission.VIEW_SECTION_ALLOCATIONS)
def show(festival: Festival, group_id: int) -> ResponseReturnValue:
    section_scope.check_section(group_id)
    group = Group.get(festival.id, group_id)
    roster = roster_of(group)
    forms = {member.person.id: _form_of(roster, member) for member in roster.members}
    return render_template("allocations/shares/show.html", group=group, roster=roster, forms=forms)


@blueprint.post("/shares/<int:group_id>")
@requires(Permission.DISTRIBUTE_SECTION_ALLOCATIONS)
def save(festival: Festival, group_id: int) -> ResponseReturnValue:
    section_scope.check_section(group_id)
    group = Group.get(festival.id, group_id)
    roster, wanted = roster_of(group), request.form.get("participant_id", type=int)
    member = next((each for each in roster.members if each.person.id == wanted), None)
    with telling_refusals():
        form = _form_of(roster, member) if member else Form(section_leads.MemberUnits)
        section_leads.set_shares(festival, group, form.read())
        flash(_("Saved."))
    return redirect(url_for(".show", group_id=group_id))


def _form_of(roster: Roster, member: RosterEntry) -> Form[section_leads.MemberUnits]:
    ids = [pool.allocation.id for pool in roster.pools]
    shares = [{"allocation_id": id_, "units": member.units.get(id_, 0)} for id_ in ids]
    return Form(section_leads.MemberUnits, stored={"shares": shares})
