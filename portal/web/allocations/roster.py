"""The tour manager's page: one link, no account."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.guard import public
from portal.allocations import joining, link_mail, roster_changes
from portal.allocations.allocations import Units
from portal.allocations.grid import pools_of
from portal.allocations.joining import NameFields
from portal.allocations.models import AllocationLink
from portal.allocations.roster import get_member, roster_of
from portal.core import audit
from portal.core.fields import Fields, Id
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _, ngettext
from portal.core.mail.queueing import can_send
from portal.core.problems import Problem, conflict
from portal.core.security.rate_limits import count_attempt
from portal.festivals.models import Festival
from portal.messaging.branding import stationery_of
from portal.participants import photos
from portal.participants.models import Group
from portal.passes import pass_links
from portal.web.allocations.name_lists import read_names
from portal.web.kit.errors import problem_page
from portal.web.kit.forms import Form
from portal.web.kit.htmx import wants_partial
from portal.web.kit.mailed import flash_on_its_way
from portal.web.kit.secret_pages import LinkEnded, enter_festival, secret_pages, unknown_link

blueprint = secret_pages("roster")
_REQUESTS_A_MINUTE, _UPLOADS_A_MINUTE = 600, 30


class AddFields(Fields):
    give: list[Id] = Field(default_factory=list, max_length=500)


class UnitsFields(Fields):
    allocation_id: Id
    units: Units


@blueprint.route("/roster/<token>", methods=["GET", "POST"])
@public
def show(token: str) -> ResponseReturnValue:
    festival, link = _open(token, to_change=request.method == "POST")
    form = Form(AddFields)
    if form.submitted:
        with form.catching():
            count_attempt({f"link upload {link.id}": _UPLOADS_A_MINUTE})
            upload = request.files.get("file")
            names = read_names(form.value("names"), upload.stream if upload else None)
            joining.add(festival, link, names, form.read().give)
            if link.requires_approval:
                return _back(token, _("Sent to the festival for approval."))
            return _back(token, ngettext("%(num)d person added.", "%(num)d people added.", len(names)))
    shown = _about(festival, link, token)
    return render_template(
        "allocations/roster/show.html", form=form, roster=roster_of(shown["group"]), **shown
    ), form.status


@blueprint.post("/roster/<token>/people/<int:id>/units")
@public
def set_units(token: str, id: int) -> ResponseReturnValue:
    festival, link = _open(token, to_change=True)
    form = Form(UnitsFields)
    fields = form.read()
    with form.catching():
        roster_changes.set_units(festival, link, id, fields.allocation_id, fields.units)
    if not wants_partial():
        if form.problem:
            raise form.problem
        return _back(token, _("Saved."))
    # A refusal is shown beside the switch, which goes back to what is true.
    shown = {"pools": pools_of(Group.get(festival.id, link.group_id)), "member": get_member(link, id), "link": link}
    return render_template(
        "allocations/roster/_changed.html", token=token, changed=fields, problem=form.problem, **shown
    )


@blueprint.route("/roster/<token>/people/<int:id>", methods=["GET", "POST"])
@takes_up_to(images.MAX_REQUEST_BYTES)
@public
def person(token: str, id: int) -> ResponseReturnValue:
    festival, link = _open(token, to_change=request.method == "POST")
    member = get_member(link, id)
    form = Form(NameFields, NameFields.model_validate(member.person) if member.is_own else None)
    if form.submitted:
        with form.catching():
            roster_changes.get_own(link, id)
            fields = form.read()
            if upload := request.files.get("file"):
                count_attempt({f"link upload {link.id}": _UPLOADS_A_MINUTE})
                roster_changes.set_photo(link, id, upload.stream, upload.filename)
            roster_changes.edit(festival, link, id, fields)
            return _back(token, _("Saved."))
    url = pass_links.url_of(member.person) if member.is_own else None
    shown = _about(festival, link, token) | {"member": member, "url": url, "accept": images.ACCEPT}
    return render_template("allocations/roster/person.html", form=form, **shown), form.status


@blueprint.get("/roster/<token>/people/<int:id>/photo")
@public
def photo(token: str, id: int) -> ResponseReturnValue:
    return photos.send_photo(roster_changes.get_own(_open(token)[1], id))


@blueprint.post("/roster/<token>/people/<int:id>/send")
@public
def send(token: str, id: int) -> ResponseReturnValue:
    """Mails someone their pass page, also after the deadline: it changes nothing."""
    link_mail.send_pass_through(*_open(token), id)
    if can_send():
        flash_on_its_way(_("The pass is on its way."))
        return redirect(url_for(".show", token=token))
    return _back(token, _("This festival does not send mail, so the pass was left with its organisers."), "warning")


@blueprint.post("/roster/<token>/people/<int:id>/remove")
@public
def remove(token: str, id: int) -> ResponseReturnValue:
    roster_changes.remove(*_open(token, to_change=True), id)
    return _back(token, _("Removed."))


@blueprint.post("/roster/<token>/waiting/<int:id>/remove")
@public
def withdraw(token: str, id: int) -> ResponseReturnValue:
    roster_changes.withdraw(*_open(token, to_change=True), id)
    return _back(token, _("Removed."))


@blueprint.errorhandler(Problem)
def refused(problem: Problem) -> ResponseReturnValue:
    """Shows a refusal. The usual page for a problem leads to a sign-in, which a tour manager does not have."""
    if wants_partial():
        return problem_page(problem)
    token = (request.view_args or {}).get("token")
    return (
        render_template("allocations/roster/refused.html", problem=problem, token=token),
        problem.status,
        problem.headers,
    )


def _open(token: str, to_change: bool = False) -> tuple[Festival, AllocationLink]:
    link = AllocationLink.opened_by(token)
    if link is None:
        raise unknown_link()
    if link.deleted_at or link.has_expired:
        raise LinkEnded(410)
    count_attempt({f"link {link.token_hash.hex()}": _REQUESTS_A_MINUTE})
    festival = enter_festival(link.festival_id)
    audit.holding_a_link("groups", link.group_id)
    if to_change and link.is_read_only:
        message = _("The deadline has passed. For changes, ask %(whom)s.", whom=_whom_to_ask(festival, link))
        raise conflict("deadline_passed", message)
    return festival, link


def _about(festival: Festival, link: AllocationLink, token: str) -> dict[str, Any]:
    group = Group.get(festival.id, link.group_id)
    return {"token": token, "link": link, "group": group, "ask": _whom_to_ask(festival, link)}


def _whom_to_ask(festival: Festival, link: AllocationLink) -> str:
    reply_to = stationery_of(festival).fields.reply_to
    return link.ask or reply_to or _("whoever at %(festival)s sent you this link", festival=festival.name)


def _back(token: str, message: str, category: str = "message") -> ResponseReturnValue:
    flash(message, category)
    return redirect(url_for(".show", token=token))
