"""Setting up and turning off a second factor."""

from flask import flash, redirect, render_template, session, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.models import User
from portal.accounts.security import codes, factors, letters
from portal.accounts.security.factors import FactorLacking
from portal.accounts.security.passwords import CurrentPassword
from portal.badges.qr import qr_data_url
from portal.core.i18n.translation import _
from portal.core.security.keys import seal, unseal
from portal.web.accounts import entering
from portal.web.accounts.account import back
from portal.web.accounts.requirement import own_page, send_to_enrol
from portal.web.kit.access import pages
from portal.web.kit.forms import Form
from portal.web.kit.mailed import flash_on_its_way

blueprint = pages("second_factor", under_festival=False)
blueprint.app_errorhandler(FactorLacking)(send_to_enrol)


@blueprint.get("/account/second-factor")
@own_page(enrols=True)
def choose(user: User) -> ResponseReturnValue:
    return render_template(
        "accounts/account/choose.html",
        method=factors.method_of(user.id),
        required_by=factors.required_by(user),
        can_mail=letters.can_mail(),
        prove_first=factors.must_prove_address_first(user),
    )


@blueprint.route("/account/second-factor/app", methods=["GET", "POST"])
@own_page(enrols=True)
def by_app(user: User) -> ResponseReturnValue:
    # Kept until it is confirmed: a phone may reload this page on coming back from the app.
    secret, form = unseal(session.setdefault("app_secret", seal(codes.new_app_secret()))), Form(factors.Enrolment)
    if form.submitted:
        with form.catching():
            return _enrolled(user, factors.enrol_app(user, secret, form.read()))
    address = codes.app_address(user, secret)
    shown = {"secret": secret, "address": address, "qr": qr_data_url(address)}
    return render_template("accounts/account/app.html", form=form, **shown), form.status


@blueprint.post("/account/second-factor/mail/send")
@own_page(enrols=True)
def mail_code(user: User) -> ResponseReturnValue:
    codes.mail(user)
    flash_on_its_way(_("The code is on its way."))
    return redirect(url_for(".by_mail"))


@blueprint.route("/account/second-factor/mail", methods=["GET", "POST"])
@own_page(enrols=True)
def by_mail(user: User) -> ResponseReturnValue:
    form = Form(factors.Enrolment)
    if form.submitted:
        with form.catching():
            return _enrolled(user, factors.enrol_mail(user, form.read()))
    return render_template("accounts/account/mail.html", form=form, mails=letters.latest_of(user, 1)), form.status


@blueprint.route("/account/backup-codes", methods=["GET", "POST"])
@own_page()
def renew_backups(user: User) -> ResponseReturnValue:
    form = Form(CurrentPassword)
    if form.submitted:
        with form.catching():
            return _show(factors.renew_backups(user, form.read()))
    return render_template("accounts/account/renew.html", form=form), form.status


@blueprint.route("/account/second-factor/off", methods=["GET", "POST"])
@own_page()
def turn_off(user: User) -> ResponseReturnValue:
    form = Form(CurrentPassword)
    if form.submitted:
        with form.catching():
            factors.turn_off(user, form.read())
            return back(_("Your second factor is off."))
    return render_template("accounts/account/off.html", form=form), form.status


def _enrolled(user: User, backup_codes: list[str]) -> ResponseReturnValue:
    session.pop("app_secret", None)
    entering.stay(user)
    flash(_("Your second factor is on, and you are signed out everywhere else."))
    return _show(backup_codes)


def _show(backup_codes: list[str]) -> ResponseReturnValue:
    onward = session.pop("held_from", url_for("account.index"))
    return render_template("accounts/account/backup_codes.html", codes=backup_codes, onward=onward)
