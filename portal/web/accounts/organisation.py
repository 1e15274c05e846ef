"""The organisation's settings."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts import organisations
from portal.accounts.permissions import Permission, current_actor
from portal.accounts.security import factors
from portal.core.i18n.translation import _
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("organisation", under_festival=False)


@blueprint.route("/organisation", methods=["GET", "POST"])
@requires(Permission.MANAGE_ORGANISATION)
def edit() -> ResponseReturnValue:
    actor = current_actor()
    # Named in the form's address, as another tab may have moved on to another organisation.
    here = url_for(".edit", organisation=actor.organisation_id)
    form = Form(organisations.OrganisationFields, organisations.fields_of(actor.organisation_id))
    if form.submitted:
        with form.catching():
            organisations.update(actor, form.read())
            flash(_("Saved."))
            return redirect(here)
    shown = {
        "here": here,
        "has_factor": factors.method_of(actor.user_id) is not None,
        "lacking": organisations.members_without_factor(actor.organisation_id),
    }
    return render_template("accounts/account/organisation.html", form=form, **shown), form.status
