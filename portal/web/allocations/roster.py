"""The tour manager's page: one link, no account."""

from datetime import date
from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.allocations import asked_fields, joining, link_days, link_mail, newcomers, roster_changes
from portal.allocations.allocations import Units
from portal.allocations.grid import pools_of
from portal.allocations.link_days import LinkDays
from portal.allocations.models import AllocationLink
from portal.allocations.newcomers import NameFields, NewName
from portal.allocations.roster import RosterEntry, get_member, roster_of
from portal.allocations.roster_changes import Outcome
from portal.core import audit
from portal.core.fields import Fields, Id
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _, ngettext
from portal.core.mail.queueing import can_send
from portal.core.problems import Problem, conflict, invalid
from portal.core.security.rate_limits import count_attempt
from portal.extra_fields.definitions import asked_on_links
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival
from portal.messaging.branding import stationery_of
from portal.participants import photos
from portal.participants.models import Group, Participant
from portal.passes import pass_links
from portal.web.allocations.name_lists import AddFields, CheckedNames, read_names, to_check
from portal.web.extra_fields import inputs
from portal.web.kit.errors import problem_page
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.htmx import wants_partial
from portal.web.kit.mailed import flash_on_its_way
from portal.web.kit.secret_pages import LinkEnded, enter_festival, secret_pages, unknown_link

blueprint = secret_pages("roster")
_REQUESTS_A_MINUTE, _UPLOADS_A_MINUTE = 600, 30


class UnitsFields(Fields):
    allocation_id: Id
    units: Units


class DaysFields(Fields):
    days: DayList = None


@blueprint.route("/roster/<token>", methods=["GET", "POST"])
@public
def show(token: str) -> ResponseReturnValue:
    festival, link = open_link(token, to_change=request.method == "POST")
    shown = _about(festival, link, token)
    choice = shown["choice"]
    form = Form(AddFields, suggested={"days": list(choice.usual)})
    if form.submitted:
        with form.catching():
            count_attempt({f"link upload {link.id}": _UPLOADS_A_MINUTE})
            upload = request.files.get("file")
            typed, fields = form.value("names"), form.read()
            give, days = fields.give, _ticked_days(form, fields)
            sent = read_names(form, upload.stream if upload else None, festival, choice)
            for_all = inputs.changes_in(sent.asked, unflatten(form.values))
            rows = to_check(sent, roster := roster_of(shown["group"]), for_all)
            if [row["name"] for row in rows if row["add"]] == [typed.strip()] and not form.value("read_as"):
                # A lone name leaves nothing to check.
                return _add(festival, link, token, [NewName(name=typed, days=days, fields=for_all)], give)
            joining.checked_pools(
                link, roster, give, choice, [choice.own_days(row["days"] or days) for row in rows if row["add"]]
            )
            check = Form(CheckedNames, suggested={"people": rows, "give": give, "days": days}, submitted=False)
            return _checking(check, len(rows), shown | {"sent": sent, "sent_form": form})
    shown = _about(festival, link, token)
    return render_template(
        "allocations/roster/show.html", form=form, roster=roster_of(shown["group"]), **shown
    ), form.status


@blueprint.post("/roster/<token>/add")
@public
def add(token: str) -> ResponseReturnValue:
    """Adds the names that were shown for checking."""
    festival, link = open_link(token, to_change=True)
    form = Form(CheckedNames)
    with form.catching():
        count_attempt({f"link upload {link.id}": _UPLOADS_A_MINUTE})
        fields = form.read()
        _ticked_days(form, fields)
        names = fields.ticked(asked_on_links(festival), unflatten(form.values))
        return _add(festival, link, token, names, fields.give)
    rows = sum(f"people.{n}.name" in form.values for n in range(joining.MAX_AT_ONCE))
    return _checking(form, rows, _about(festival, link, token))


@blueprint.post("/roster/<token>/people/<int:id>/units")
@public
def set_units(token: str, id: int) -> ResponseReturnValue:
    festival, link = open_link(token, to_change=True)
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
    festival, link = open_link(token, to_change=request.method == "POST")
    member = get_member(link, id)
    form = _details_form(festival, member)
    if form.submitted:
        with form.catching():
            roster_changes.get_own(link, id)
            fields = form.read()
            changes = inputs.changes_in(asked_on_links(festival), unflatten(form.values), member.person.fields)
            is_another = not roster_changes.is_a_correction(link, member.person, fields.name)
            if upload := request.files.get("file"):
                if is_another:
                    raise invalid("file", _("Another name is another person. Save it first, and then add their photo."))
                count_attempt({f"link upload {link.id}": _UPLOADS_A_MINUTE})
                roster_changes.set_photo(link, id, upload.stream, upload.filename)
            former = member.person.name
            # What was left in the form is the former person's, so a stand-in gets only what was changed.
            outcome = roster_changes.edit(
                festival, link, id, NewName(**dict(fields), fields=changes) if is_another else fields
            )
            if outcome is Outcome.SAVED:
                asked_fields.correct(festival, link, id, changes)
            return _told(token, outcome, former, fields.name)
    return _person_page(festival, link, token, member, form)


@blueprint.post("/roster/<token>/people/<int:id>/days")
@public
def set_days(token: str, id: int) -> ResponseReturnValue:
    festival, link = open_link(token, to_change=True)
    form = _days_form(_about(festival, link, token)["choice"], roster_changes.get_own(link, id))
    with form.catching():
        roster_changes.set_days(festival, link, id, form.read().days)
        return _back(token, _("Saved."))
    member = get_member(link, id)
    details = _details_form(festival, member, submitted=False)
    return _person_page(festival, link, token, member, details, form)


@blueprint.route("/roster/<token>/people/<int:id>/swap", methods=["GET", "POST"])
@public
def swap(token: str, id: int) -> ResponseReturnValue:
    festival, link = open_link(token, to_change=True)
    member = get_member(link, id)
    form = Form(NameFields, suggested={"role": member.person.role if member.is_own else None})
    if form.submitted:
        with form.catching():
            count_attempt({f"link upload {link.id}": _UPLOADS_A_MINUTE})
            fields = NewName(
                **dict(form.read()), fields=inputs.changes_in(asked_on_links(festival), unflatten(form.values))
            )
            return _told(token, roster_changes.swap(festival, link, id, fields), member.person.name, fields.name)
    shown = _about(festival, link, token) | {"member": member, "loses_pass": newcomers.is_only_here(festival, member)}
    return render_template("allocations/roster/swap.html", form=form, **shown), form.status


@blueprint.get("/roster/<token>/people/<int:id>/photo")
@public
def photo(token: str, id: int) -> ResponseReturnValue:
    return photos.send_photo(roster_changes.get_own(open_link(token)[1], id))


@blueprint.post("/roster/<token>/people/<int:id>/send")
@public
def send(token: str, id: int) -> ResponseReturnValue:
    """Mails someone their pass page, also after the deadline: it changes nothing."""
    link_mail.send_pass_through(*open_link(token), id)
    if can_send():
        flash_on_its_way(_("The pass is on its way."))
        return redirect(url_for(".show", token=token))
    return _back(token, _("This festival does not send mail, so the pass was left with its organisers."), "warning")


@blueprint.post("/roster/<token>/people/<int:id>/remove")
@public
def remove(token: str, id: int) -> ResponseReturnValue:
    roster_changes.remove(*open_link(token, to_change=True), id)
    return _back(token, _("Removed."))


@blueprint.post("/roster/<token>/waiting/<int:id>/remove")
@public
def withdraw(token: str, id: int) -> ResponseReturnValue:
    roster_changes.withdraw(*open_link(token, to_change=True), id)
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


def open_link(token: str, to_change: bool = False) -> tuple[Festival, AllocationLink]:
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


def _details_form(festival: Festival, member: RosterEntry, submitted: bool | None = None) -> Form[NameFields]:
    if not member.is_own:
        return Form(NameFields, submitted=submitted)
    start = inputs.start_of(asked_on_links(festival), member.person.fields)
    return Form(NameFields, NameFields.model_validate(member.person), start, submitted)


def _person_page(
    festival: Festival,
    link: AllocationLink,
    token: str,
    member: RosterEntry,
    form: Form[NameFields],
    days_form: Form[DaysFields] | None = None,
) -> ResponseReturnValue:
    url = pass_links.url_of(member.person) if member.is_own else None
    shown: dict[str, Any] = _about(festival, link, token) | {"member": member, "url": url, "accept": images.ACCEPT}
    days_form = days_form or _days_form(shown["choice"], member.person, submitted=False)
    page = render_template("allocations/roster/person.html", form=form, days_form=days_form, **shown)
    return page, max(form.status, days_form.status)


def _days_form(choice: LinkDays, person: Participant, submitted: bool | None = None) -> Form[DaysFields]:
    days = [day for day in choice.on_site(person.days) if day in choice.allowed]
    return Form(DaysFields, DaysFields(days=days), submitted=submitted)


def _ticked_days(form: Form[Any], fields: AddFields) -> list[date] | None:
    """A strip that was shown and emptied must not pass for the usual days."""
    if "days[]" in form.values and not fields.days:
        raise invalid("days", _("Tick at least one day."))
    return fields.days


def _checking(form: Form[CheckedNames], rows: int, shown: dict[str, Any]) -> ResponseReturnValue:
    pools = pools_of(shown["group"])
    return render_template("allocations/roster/check.html", form=form, rows=rows, pools=pools, **shown), form.status


def _add(
    festival: Festival, link: AllocationLink, token: str, names: list[NewName], give: list[int]
) -> ResponseReturnValue:
    added, said = joining.add(festival, link, names, give), []
    if added.at_once:
        said.append(ngettext("%(num)d person added.", "%(num)d people added.", added.at_once))
    if added.waiting:
        said.append(
            ngettext(
                "%(num)d name was sent to the festival for approval.",
                "%(num)d names were sent to the festival for approval.",
                added.waiting,
            )
        )
    return _back(token, " ".join(said))


def _told(token: str, outcome: Outcome, former: str, name: str) -> ResponseReturnValue:
    if outcome is Outcome.SWAPPED:
        return _back(token, _("%(name)s takes the place of %(former)s, with a new pass.", name=name, former=former))
    if outcome is Outcome.WAITING:
        return _back(
            token, _("Sent to the festival for approval. Until then, %(former)s stays as before.", former=former)
        )
    return _back(token, _("Saved."))


def _about(festival: Festival, link: AllocationLink, token: str) -> dict[str, Any]:
    group = Group.get(festival.id, link.group_id)
    choice = link_days.of_link(festival, link, group)
    return {"token": token, "link": link, "group": group, "ask": _whom_to_ask(festival, link), "choice": choice}


def _whom_to_ask(festival: Festival, link: AllocationLink) -> str:
    reply_to = stationery_of(festival).fields.reply_to
    return link.ask or reply_to or _("whoever at %(festival)s sent you this link", festival=festival.name)


def _back(token: str, message: str, category: str = "message") -> ResponseReturnValue:
    flash(message, category)
    return redirect(url_for(".show", token=token))
