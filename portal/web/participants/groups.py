"""The list of groups, and adding, changing and deleting one."""

from collections.abc import Iterable

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.allocations import contacts, receiving_groups
from portal.allocations.models import AllocationLink
from portal.core.db.database import db
from portal.core.db.paging import Paging, paginate
from portal.core.i18n import labels
from portal.core.i18n.translation import _
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants import group_search, groups
from portal.participants.models import Group
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, read_query

blueprint = pages("groups")

_ORDERS = {"id": Group.id, "name": Group.name_key, "kind": Group.kind}


class GroupQuery(group_search.GroupFilter, Paging):
    pass


@blueprint.get("/groups")
@requires(Permission.VIEW_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    query, sees_contacts = read_query(GroupQuery), current_actor().may(Permission.MANAGE_ALLOCATIONS)
    known = receiving_groups.contacts_of(festival) if sees_contacts else {}
    links = AllocationLink.all_of(festival.id) if sees_contacts else []
    return render_template(
        "participants/groups/index.html",
        page=paginate(contacts.groups_found(festival, query), query, _ORDERS, "name"),
        kinds=set(db.session.scalars(Group.of(festival.id).with_only_columns(Group.kind).distinct())),
        sizes=groups.sizes(festival.id),
        contacts=known,
        links={link.group_id: link for link in sorted(links, key=lambda link: not link.has_expired)},
    )


@blueprint.route("/groups/new", methods=["GET", "POST"])
@blueprint.route("/groups/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_PEOPLE)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    get = Group.get_locked if request.method == "POST" else Group.get
    group = None if id is None else get(festival.id, id)
    form = Form(groups.GroupFields, groups.GroupFields.model_validate(group) if group else None, request.args)
    if form.submitted:
        with form.catching():
            saved = groups.save(festival, form.read(), group)
            flash(_("Saved."))
            is_a_new_type = group is None and saved.kind is GroupKind.CROWD_TYPE
            return redirect(url_for("crowd_types.index") if is_a_new_type else url_for("group.show", id=saved.id))
    return render_template("participants/groups/edit.html", form=form, record=group), form.status


@blueprint.post("/groups/<int:id>/delete")
@requires(Permission.MANAGE_PEOPLE)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: groups.delete(Group.get_to_delete(festival.id, id)), url_for(".index"))


def group_options(groups: Iterable[Group]) -> list[tuple[int, str]]:
    return [(group.id, f"{group.name} ({labels.label(group.kind)})") for group in groups]
