"""The lists of groups to chase: those that have not been sent their link, and those that have given no names."""

from typing import Any, Literal

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Select

from portal.accounts.permissions import Permission
from portal.allocations import outstanding, receiving_groups
from portal.core.db.paging import Paging, paginate
from portal.core.i18n.translation import _
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query

links_blueprint = pages("unsent_links")
names_blueprint = pages("empty_groups")


class EmptyQuery(Paging):
    kind: Literal["performance", "company"] = "performance"


@links_blueprint.get("/allocations/unsent", endpoint="index")
@requires(Permission.MANAGE_ALLOCATIONS)
def unsent(festival: Festival) -> ResponseReturnValue:
    shown = _listed(festival, outstanding.without_their_link(festival), read_query(Paging))
    return render_template("allocations/unsent.html", **shown)


@links_blueprint.post("/allocations/unsent/<int:group_id>/sent")
@requires(Permission.MANAGE_ALLOCATIONS)
def mark_sent(festival: Festival, group_id: int) -> ResponseReturnValue:
    outstanding.mark_sent(festival, [Group.get(festival.id, group_id).id])
    flash(_("Saved."))
    return redirect(url_for(".index"))


@names_blueprint.get("/groups/without-names", endpoint="index")
@requires(Permission.MANAGE_ALLOCATIONS)
def without_names(festival: Festival) -> ResponseReturnValue:
    query = read_query(EmptyQuery)
    shown = _listed(festival, outstanding.without_names(festival, GroupKind(query.kind)), query)
    return render_template("allocations/without_names.html", kind=query.kind, **shown)


def _listed(festival: Festival, groups: Select[Group], paging: Paging) -> dict[str, Any]:
    return {
        "page": paginate(groups, paging, {"id": Group.id, "name": Group.name_key}, "name"),
        "contacts": receiving_groups.contacts_of(festival),
        "linked": outstanding.linked_group_ids(festival),
    }
