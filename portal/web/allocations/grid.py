"""The grid of groups by items, and what is done for many groups at once."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.allocations import allocations, link_mail, links, outstanding, receiving_groups
from portal.allocations.grid import grid_of
from portal.allocations.included import granted_by_joining
from portal.allocations.models import Allocation, Applicant
from portal.core.db.database import db
from portal.core.db.paging import Paging, count, paginate
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.validation import validate
from portal.entitlements.catalogue import catalogue_of, rulebook_of
from portal.entitlements.models import Item, Schedule
from portal.festivals.models import Festival
from portal.participants import group_search
from portal.participants.models import Group
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.web.kit.forms import Form, read_query
from portal.web.kit.mailed import flash_mailed

blueprint = pages("allocations")
_MANAGE = Permission.MANAGE_ALLOCATIONS
_MOST_CELLS = 2000


class GridQuery(group_search.GroupFilter, Paging):
    pass


class MailingFields(links.LinkTerms):
    group_ids: list[Id] = Field(default_factory=list, max_length=1000)


@blueprint.get("/allocations")
@requires(_MANAGE)
def index(festival: Festival) -> ResponseReturnValue:
    waiting = count(Applicant.of(festival.id))
    query, takers = read_query(GridQuery), Group.kind.in_(receiving_groups.JOINS_AS)
    query.per_page, query.sort = _rows_that_fit(festival), None
    orders = {"id": Group.id, "name": Group.name_key}
    page = paginate(group_search.matching(festival, query).where(takers), query, orders, "name")
    is_paged = count(Group.of(festival.id).where(takers)) > query.per_page or bool(query.q or query.kind)
    shown = {"groups": page.rows, "page": page if is_paged else None, "grid": grid_of(festival, page.rows)}
    return render_template("allocations/index.html", waiting=waiting, **shown)


def _rows_that_fit(festival: Festival) -> int:
    """A cell is some 110 bytes, and twice that where it names a rule."""
    cells = len(catalogue_of(festival).items) + len(rulebook_of(festival).by_item)
    return max(5, _MOST_CELLS // (cells + 3))


@blueprint.post("/allocations/cells")
@requires(_MANAGE)
def set_cells(festival: Festival) -> ResponseReturnValue:
    allocations.set_cells(festival, validate(allocations.Cells, request.get_json()).cells)
    return render_template("allocations/_totals.html", grid=grid_of(festival))


@blueprint.route("/allocations/package", methods=["GET", "POST"])
@requires(_MANAGE)
def package(festival: Festival) -> ResponseReturnValue:
    form = Form(allocations.PackageFields)
    if form.submitted:
        with form.catching():
            allocations.give_package(festival, form.read())
            flash(_("Saved."))
            return redirect(url_for(".index"))
    choices = {"groups": receiving_groups.all_of(festival), "items": Item.all_of(festival.id, Item.name)}
    return render_template("allocations/package.html", form=form, **choices), form.status


@blueprint.route("/allocations/send", methods=["GET", "POST"])
@requires(_MANAGE)
def send(festival: Festival) -> ResponseReturnValue:
    back = url_for("groups.index" if "all_unsent" in request.args else ".index")
    form = Form(MailingFields, suggested={"group_ids": _ticked_to_send(festival)})
    if form.submitted:
        with form.catching():
            fields = form.read()
            if not fields.group_ids:
                raise invalid("group_ids", _("Choose at least one group."))
            terms = links.LinkTerms.model_validate(fields.model_dump())
            flash_mailed(link_mail.send_links(festival, fields.group_ids, terms))
            return redirect(back)
    addressed = {group_id for group_id, contact in receiving_groups.contacts_of(festival).items() if contact.email}
    groups = [group for group in receiving_groups.all_of(festival) if group.id in addressed]
    grants = {group.id: granted_by_joining(festival, group) for group in groups}
    return render_template("allocations/send.html", form=form, groups=groups, grants=grants, back=back), form.status


def _ticked_to_send(festival: Festival) -> list[int]:
    if "unsent" in request.args:
        return list(db.session.scalars(outstanding.without_their_link(festival).with_only_columns(Group.id)))
    return link_mail.still_to_send(festival) if "all_unsent" in request.args else []


Editor(
    "allocations",
    Allocation,
    allocations.AllocationFields,
    "allocations/edit.html",
    allocations.save,
    allocations.delete,
    _MANAGE,
    lambda festival, record: {
        "groups": receiving_groups.all_of(festival),
        "items": Item.all_of(festival.id, Item.name),
        "schedules": Schedule.all_of(festival.id, Schedule.name),
    },
).register(blueprint)
