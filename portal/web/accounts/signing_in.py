"""The first-run link, signing in and signing out."""

import re

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts import users
from portal.accounts.guard import public
from portal.accounts.security import codes, events, factors, letters
from portal.accounts.security.passwords import Typed
from portal.core.fields import Fields
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.web.accounts import entering
from portal.web.kit.access import pages
from portal.web.kit.forms import Form
from portal.web.kit.mailed import flash_on_its_way

blueprint = pages("accounts", under_festival=False)


class SignInFields(Fields):
    email: Typed
    password: Typed


class CodeFields(Fields):
    code: Typed
    trust: bool = False


@blueprint.route("/setup/<token>", methods=["GET", "POST"])
@public
def setup(token: str) -> ResponseReturnValue:
    if not users.opens_setup(token):
        raise Problem(404, "not_found", _("This set-up link is wrong or has been used. Sign in instead."))
    form = Form(users.OwnerFields)
    if form.submitted:
        with form.catching():
            return entering.enter(users.create_owner(form.read()), url_for("festivals.new"))
    return render_template("accounts/setup.html", form=form), form.status


@blueprint.route("/login", methods=["GET", "POST"])
@public
def login() -> ResponseReturnValue:
    form = Form(SignInFields)
    if form.submitted:
        with form.catching():
            fields = form.read()
            user = users.authenticate(fields.email, fields.password, entering.client(), entering.marks())
            return entering.enter(user, _next_page())
    no_account = users.setup_token() is not None and users.find_user(users.DEMO_EMAIL) is None
    return render_template("accounts/login.html", form=form, no_account=no_account), form.status


@blueprint.route("/login/code", methods=["GET", "POST"])
@public
def second_step() -> ResponseReturnValue:
    user, form = entering.waiting_user(), Form(CodeFields)
    if user is None:
        return _start_again()
    if form.submitted:
        with form.catching():
            fields = form.read()
            events.acting_as(user)
            factors.verify(user, fields.code)
            if codes.is_backup(codes.tidy(fields.code)):
                flash(_("You used a backup code. Codes left: %(count)s.", count=codes.backups_left(user)), "warning")
            return entering.let_in(user, fields.trust)
    shown = {"email": user.email, "method": factors.method_of(user.id), "can_mail": letters.can_mail()}
    return render_template("accounts/code.html", form=form, mails=letters.latest_of(user, 1), **shown), form.status


@blueprint.post("/login/code/mail")
@public
def mail_code() -> ResponseReturnValue:
    if (user := entering.waiting_user()) is None:
        return _start_again()
    if entering.offer_code(user):
        flash_on_its_way(_("The code is on its way."))
    return redirect(url_for(".second_step"))


@blueprint.post("/logout")
@public
def logout() -> ResponseReturnValue:
    entering.leave()
    return redirect(url_for(".login"))


def _start_again() -> ResponseReturnValue:
    flash(_("Give your password first."), "warning")
    return redirect(url_for(".login"))


def _next_page() -> str:
    """Only a path on this site."""
    wanted = request.args.get("next", "")
    return wanted if re.fullmatch(r"/(?!/)[!-\[\]-~]{0,1500}", wanted) else url_for("festivals.home")
