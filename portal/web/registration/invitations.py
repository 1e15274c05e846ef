"""A form's invitations, and the organisation's members."""

import re
from email.utils import parseaddr

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.core.db.paging import Paging, paginate
from portal.core.fields import MAX_NAME, Fields, is_email, tidy_line
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import invalid
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.registration import invitations, members
from portal.registration.invitations import InvitationFields
from portal.registration.models import Invitation, InvitationStatus, Member, MemberStatus, RegistrationForm
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, read_query
from portal.web.kit.mailed import flash_mailed

blueprint = pages("form_invitations")
_MOST_AT_ONCE = 500


class Addresses(Fields):
    addresses: str = Field(max_length=100_000)

    def people(self) -> list[InvitationFields]:
        """Reads bare addresses, or ones with a name as a mail program copies them."""
        lines = [tidy_line(line) for line in re.split(r"[\n;]|(?<=>),", self.addresses)]
        entries = [entry for line in lines for entry in ([line] if "<" in line else re.split(r"[,\s]+", line)) if entry]
        if len(entries) > _MOST_AT_ONCE:
            raise invalid("addresses", _("Give at most %(limit)s.", limit=_MOST_AT_ONCE))
        people = []
        for entry in entries:
            name, email = parseaddr(entry[:500].replace(",", " "))
            if not is_email(email):
                raise invalid("addresses", _("%(text)s is not an email address.", text=entry[:MAX_NAME]))
            people.append(InvitationFields(email=email, name=name[:MAX_NAME]))
        return people


@blueprint.route("/forms/<int:form_id>/invitations", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def invited(festival: Festival, form_id: int) -> ResponseReturnValue:
    owner, form = RegistrationForm.get(festival.id, form_id), Form(Addresses)
    if form.submitted:
        with form.catching():
            sent = len(set(invitations.invite(festival, owner, form.read().people())))
            flash(ngettext("%(num)d person invited.", "%(num)d people invited.", sent))
            if sent:
                flash_mailed(sent)
            return redirect(request.path)
    orders = {"id": Invitation.id, "answered": Invitation.status != InvitationStatus.REQUESTED}
    page = paginate(Invitation.of(festival.id).filter_by(form_id=form_id), read_query(Paging), orders, "answered,-id")
    return render_template("registration/invitations.html", form=form, owner=owner, page=page), form.status


@blueprint.post("/forms/<int:form_id>/invitations/<int:id>/delete")
@requires(Permission.MANAGE_REGISTRATION)
def uninvite(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    invitation = Invitation.of_form(RegistrationForm.get(festival.id, form_id), id)
    return delete_and_return(lambda: records.delete(invitation), url_for(".invited", form_id=form_id))


@blueprint.route("/members", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def member_list(festival: Festival) -> ResponseReturnValue:
    form = Form(Addresses)
    if form.submitted:
        with form.catching():
            members.admit_many(festival.organisation_id, form.read().people())
            flash(_("Saved."))
            return redirect(request.path)
    orders = {"id": Member.id, "email": Member.email, "answered": Member.status != MemberStatus.APPLIED}
    page = paginate(members.of(festival.organisation_id), read_query(Paging), orders, "answered,email")
    return render_template("registration/members.html", form=form, page=page), form.status


@blueprint.post("/members/<int:id>/delete")
@allowed_when_closed
@requires(Permission.MANAGE_REGISTRATION)
def remove_member(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: members.remove(members.get(festival.organisation_id, id)), url_for(".member_list"))
