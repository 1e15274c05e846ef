"""What an organiser changes from a group's page: its contact and its links."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.allocations import contacts, link_mail, links, receiving_groups
from portal.allocations.included import granted_by_joining
from portal.allocations.models import AllocationLink
from portal.allocations.receiving_groups import ContactFields
from portal.core.db.database import db
from portal.core.fields import Id
from portal.core.i18n.translation import _
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants import groups
from portal.participants.models import EXPECTED, Group, GroupMember, Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.mailed import flash_mailed

blueprint = pages("allocation_group")
_MANAGE = Permission.MANAGE_ALLOCATIONS
_MOST_OFFERED = 300  # In a larger group, the contact is searched for.


class LinkForm(links.LinkFields):
    link_crowd_type_id: Id | None = None


@blueprint.route("/allocations/groups/<int:id>", methods=["GET", "POST"])
@requires(_MANAGE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    """The group's page has moved. A form that was opened here sets the contact."""
    if request.method == "POST":
        return _edit_contact(festival, id)
    return redirect(url_for("group.show", id=Group.get(festival.id, id).id))


@blueprint.route("/groups/<int:id>/contact", methods=["GET", "POST"])
@requires(_MANAGE)
def edit_contact(festival: Festival, id: int) -> ResponseReturnValue:
    return _edit_contact(festival, id)


def _edit_contact(festival: Festival, group_id: int) -> ResponseReturnValue:
    group = Group.get(festival.id, group_id)
    current = ContactFields.model_validate(receiving_groups.find_contact(group) or {})
    form = Form(ContactFields, current)
    if form.submitted:
        with form.catching():
            contacts.save(festival, group, form.read())
            return _back_to(group.id, _("Saved."))
    theirs = Participant.id.in_(select(GroupMember.participant_id).filter_by(group_id=group.id))
    people = Participant.of(festival.id).where((theirs & EXPECTED) | (Participant.id == (current.participant_id or 0)))
    listed = db.session.scalars(people.order_by(Participant.sort_name).limit(_MOST_OFFERED + 1)).all()
    members = [(each.id, " · ".join(filter(None, [each.name, each.role, each.email]))) for each in listed]
    shown = {"group": group, "members": members if len(members) <= _MOST_OFFERED else None}
    return render_template("allocations/contact.html", form=form, **shown), form.status


@blueprint.route("/allocations/groups/<int:group_id>/links/new", methods=["GET", "POST"])
@blueprint.route("/allocations/groups/<int:group_id>/links/<int:id>", methods=["GET", "POST"])
@requires(_MANAGE)
def edit_link(festival: Festival, group_id: int, id: int | None = None) -> ResponseReturnValue:
    group, link = Group.get(festival.id, group_id), None if id is None else AllocationLink.get(festival.id, id)
    chosen = {"link_crowd_type_id": group.link_crowd_type_id}
    form = Form(LinkForm, LinkForm.model_validate(link).model_copy(update=chosen) if link else None, chosen)
    if form.submitted:
        with form.catching():
            fields = form.read(chosen | unflatten(form.values) | {"group_id": group.id})
            groups.set_link_crowd_type(festival, group, fields.link_crowd_type_id)
            links.save(festival, links.LinkFields.model_validate(fields.model_dump()), link)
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
    return redirect(url_for("group.show", id=link.group_id))


def _back_to(group_id: int, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for("group.show", id=group_id))
