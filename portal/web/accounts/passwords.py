"""A forgotten password."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.accounts.security import letters, resets
from portal.accounts.security.addresses import Address
from portal.accounts.security.passwords import NewPassword
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.web.accounts import entering
from portal.web.kit.access import pages
from portal.web.kit.forms import Form
from portal.web.kit.mailed import flash_on_its_way

blueprint = pages("passwords", under_festival=False)


@blueprint.route("/password/forgotten", methods=["GET", "POST"])
@public
def forgotten() -> ResponseReturnValue:
    form = Form(Address)
    if form.submitted:
        with form.catching():
            resets.ask(form.read(), entering.client())
            flash_on_its_way(_("If that address has an account, a link is on its way. It works once, for an hour."))
            return redirect(url_for("accounts.login"))
    return render_template("accounts/forgotten.html", form=form, can_mail=letters.can_mail()), form.status


@blueprint.route("/password/reset/<token>", methods=["GET", "POST"])
@public
def reset(token: str) -> ResponseReturnValue:
    """Sets a new password through a mailed link.

    Opening the link changes nothing, since mail filters open links too.
    """
    try:
        user, form = resets.user_behind(token), Form(NewPassword)
    except Problem as problem:
        return render_template("accounts/reset_ended.html", problem=problem), problem.status
    email, ending = user.email, ", ".join(each.name for each in resets.tokens_ended_by_reset(user))
    if form.submitted:
        with form.catching():
            user = resets.by_link(token, form.read())
            flash(_("Your password is changed, and you are signed out everywhere else."))
            if ending:
                flash(_("These API tokens are revoked: %(names)s. Make new ones.", names=ending), "warning")
            return entering.enter(user, url_for("festivals.home"))
    return render_template("accounts/reset.html", form=form, email=email, ending=ending), form.status
