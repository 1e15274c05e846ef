"""The first-run link, signing in and signing out."""

import re

from flask import redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import login_user, logout_user

from portal.accounts import users
from portal.accounts.models import User
from portal.accounts.permissions import public
from portal.core.fields import Fields
from portal.core.problems import Problem
from portal.core.translation import _
from portal.web.access import pages
from portal.web.forms import Form

blueprint = pages("accounts", under_festival=False)


class SignInFields(Fields):
    email: str
    password: str


@blueprint.route("/setup/<token>", methods=["GET", "POST"])
@public
def setup(token: str) -> ResponseReturnValue:
    if not users.opens_setup(token):
        raise Problem(404, "not_found", _("This set-up link is wrong or has been used. Sign in instead."))
    form = Form(users.OwnerFields)
    if form.submitted:
        with form.catching():
            _sign_in(users.create_owner(form.read()))
            return redirect(url_for("festivals.new"))
    return render_template("accounts/setup.html", form=form), form.status


@blueprint.route("/login", methods=["GET", "POST"])
@public
def login() -> ResponseReturnValue:
    form = Form(SignInFields)
    if form.submitted:
        with form.catching():
            fields = form.read()
            _sign_in(users.authenticate(fields.email, fields.password, request.remote_addr or ""))
            return redirect(_next_page())
    no_account = users.setup_token() is not None and users.find_user(users.DEMO_EMAIL) is None
    return render_template("accounts/login.html", form=form, no_account=no_account), form.status


@blueprint.post("/logout")
@public
def logout() -> ResponseReturnValue:
    logout_user()
    return redirect(url_for(".login"))


def _sign_in(user: User) -> None:
    session.permanent = True
    login_user(user)


def _next_page() -> str:
    """Only a path on this site."""
    wanted = request.args.get("next", "")
    return wanted if re.fullmatch(r"/(?!/)[!-\[\]-~]*", wanted) else url_for("festivals.home")
