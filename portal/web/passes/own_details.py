"""People's own details, on their personal page."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flask import flash, redirect, request
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core.i18n.translation import _, translate
from portal.extra_fields.values import Definition, shown
from portal.participants import lifecycle
from portal.passes import own_details
from portal.passes.own_details import OwnDetailsFields
from portal.web.extra_fields import inputs
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.secret_pages import secret_pages
from portal.web.passes.cards import PersonalPage, open_page, render_page

blueprint = secret_pages("own_details")


class OwnField(NamedTuple):
    definition: Definition
    title: str
    value: Any  # None where it is withheld.
    is_withheld: bool  # It has a value, which someone else who can open the page must not read.


def _own_fields(page: PersonalPage, offered: Sequence[Definition]) -> list[OwnField]:
    """A group's link shows the fields that it asks for anyway, so only the others are kept from its holder."""
    values, titles = shown(offered, page.person.fields), {own_details.REMARKS: _("Remarks")}
    titles[own_details.DIET] = translate(own_details.DIET)
    fields = []
    for each in offered:
        is_withheld = each.label in values and not each.ask_on_links and page.shared_with is not None
        value = None if is_withheld else values.get(each.label)
        fields.append(OwnField(each, titles.get(each.label, each.label), value, is_withheld))
    return fields


def card(page: PersonalPage) -> dict[str, Any] | None:
    """Shows what the person can correct about themselves, unless they are blocked."""
    if not page.person.is_admitted:
        return None
    return {"own_fields": _own_fields(page, own_details.correctable(page.festival, page.person, to_change=False))}


@blueprint.route("/pass/<token>/details", methods=["GET", "POST"])
@public
def edit(token: str) -> ResponseReturnValue:
    page = open_page(token)
    offered = own_details.correctable(page.festival, page.person, to_change=True)
    if request.method == "POST":
        page.person = lifecycle.get_locked(page.festival, page.person.id)
    elif not page.person.is_admitted:
        return redirect(page.url())
    own_fields = _own_fields(page, offered)
    seen = {each.definition.label: each.value for each in own_fields}
    form = Form(OwnDetailsFields, OwnDetailsFields.model_validate(page.person), stored=inputs.start_of(offered, seen))
    if form.submitted:
        with form.catching():
            fields = form.read()
            extra = inputs.changes_in(offered, unflatten(form.values), seen)
            own_details.correct(page.festival, page.person, fields, extra)
            flash(_("Your details are saved."))
            return redirect(page.url())
    return render_page("passes/details.html", page, form=form, own_fields=own_fields), form.status
