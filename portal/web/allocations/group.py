"""One group for the organiser: its allocations, contact, links, roster, and what its links did."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.allocations import link_mail, links, receiving_groups
from portal.allocations.included import granted_by_joining
from portal.allocations.models import AllocationLink, LinkChange
from portal.allocations.roster import roster_of
from portal.core.db.paging import Paging, paginate
from portal.core.i18n.translation import _
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants.models import Group
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query, unflatten
from portal.web.kit.mailed import flash_mailed

blueprint = pages("allocation_group")
_MANAGE = Permission.MANAGE_ALLOCATIONS


@blueprint.route("/allocations/groups/<int:id>", methods=["GET", "POST"])
@requires(_MANAGE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    group = Group.get(festival.id, id)
    form = Form(
        receiving_groups.ContactFields,
        receiving_groups.ContactFields.model_validate(receiving_groups.find_contact(group) or {}),
    )
    if form.submitted:
        with form.catching():
            receiving_groups.save_contact(festival, group, form.read())
            return _back_to(group.id, _("Saved."))
    changes = LinkChange.of(festival.id).where(LinkChange.group_id == group.id)
    return render_template(
        "allocations/group.html",
        form=form,
        group=group,
        contact=receiving_groups.find_contact(group),
        roster=roster_of(group),
        links=[(link, links.url_of(link)) for link in links.of_group(group)],
        grants=granted_by_joining(festival, group),
        changes=paginate(changes, read_query(Paging), {"id": LinkChange.id}, "-id"),
    ), form.status


@blueprint.route("/allocations/groups/<int:group_id>/links/new", methods=["GET", "POST"])
@blueprint.route("/allocations/groups/<int:group_id>/links/<int:id>", methods=["GET", "POST"])
@requires(_MANAGE)
def edit_link(festival: Festival, group_id: int, id: int | None = None) -> ResponseReturnValue:
    group, link = Group.get(festival.id, group_id), None if id is None else AllocationLink.get(festival.id, id)
    current = links.LinkFields.model_validate(link) if link else None
    form = Form(links.LinkFields, current)
    if form.submitted:
        with form.catching():
            links.save(festival, form.read(unflatten(form.values) | {"group_id": group.id}), link)
            return _back_to(group.id, _("Saved.") if link else _("The link is ready to copy or send."))
    grants = granted_by_joining(festival, group)
    return render_template("allocations/link.html", form=form, group=group, link=link, grants=grants), form.status


@blueprint.post("/allocations/links/<int:id>/rotate")
@requires(_MANAGE)
def rotate_link(festival: Festival, id: int) -> ResponseReturnValue:
    link = links.rotate(festival, AllocationLink.get(festival.id, id))
    return _back_to(link.group_id, _("The link has a new address. The old one no longer works."))


@blueprint.post("/allocations/links/<int:id>/revoke")
@allowed_when_closed
@requires(_MANAGE)
def revoke_link(festival: Festival, id: int) -> ResponseReturnValue:
    link = AllocationLink.get(festival.id, id)
    records.delete(link)
    return _back_to(link.group_id, _("The link no longer works."))


@blueprint.post("/allocations/links/<int:id>/send")
@requires(_MANAGE)
def send_link(festival: Festival, id: int) -> ResponseReturnValue:
    link = AllocationLink.get(festival.id, id)
    link_mail.send_link(festival, link)
    flash_mailed(1)
    return redirect(url_for(".show", id=link.group_id))


def _back_to(group_id: int, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for(".show", id=group_id))
