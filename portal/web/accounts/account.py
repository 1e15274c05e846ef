"""The account page, and changing the name, the password and the address."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts import memberships, users
from portal.accounts.models import User
from portal.accounts.permissions import Permission
from portal.accounts.security import addresses, codes, factors, letters, passwords, sign_ins, trusted_devices
from portal.core.i18n.translation import _
from portal.web.accounts import entering
from portal.web.accounts.requirement import own_page
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form
from portal.web.kit.mailed import flash_on_its_way

blueprint = pages("account", under_festival=False)
_MAILS_SHOWN = 5


@blueprint.get("/account")
@own_page()
def index(user: User) -> ResponseReturnValue:
    def show(frame: str) -> str:
        return render_template(
            "accounts/account/index.html",
            frame=frame,
            is_proved=addresses.is_proved(user),
            can_mail=letters.can_mail(),
            method=factors.method_of(user.id),
            required_by=factors.required_by(user),
            backups_left=codes.backups_left(user),
            devices=trusted_devices.devices_of(user),
            mails=letters.latest_of(user, _MAILS_SHOWN),
        )

    if memberships.find_membership(user):  # The sidebar needs an actor.
        return str(requires(Permission.VIEW_FESTIVAL)(show)(frame="kit/layout.html"))
    return show("accounts/account/_volunteer.html")


@blueprint.route("/account/name", methods=["GET", "POST"])
@own_page()
def change_name(user: User) -> ResponseReturnValue:
    form = Form(users.NameFields, users.NameFields.model_validate(user))
    if form.submitted:
        with form.catching():
            users.rename(user, form.read())
            return back(_("Saved."))
    return render_template("accounts/account/name.html", form=form), form.status


@blueprint.route("/account/password", methods=["GET", "POST"])
@own_page()
def change_password(user: User) -> ResponseReturnValue:
    form = Form(passwords.PasswordChange)
    if form.submitted:
        with form.catching():
            passwords.change(user, form.read())
            entering.stay(user)
            return back(_("Your password is changed, and you are signed out everywhere else."))
    return render_template("accounts/account/password.html", form=form), form.status


@blueprint.route("/account/email", methods=["GET", "POST"])
@own_page()
def change_address(user: User) -> ResponseReturnValue:
    form = Form(addresses.AddressChange)
    if form.submitted:
        with form.catching():
            addresses.ask_to_change(user, fields := form.read())
            return _link_sent(fields.email)
    return render_template("accounts/account/email.html", form=form, can_mail=letters.can_mail()), form.status


@blueprint.post("/account/prove-email")
@own_page()
def prove_address(user: User) -> ResponseReturnValue:
    addresses.send_link(user, user.email)
    return _link_sent(user.email)


@blueprint.route("/account/email/<token>", methods=["GET", "POST"])
@own_page()
def confirm_address(user: User, token: str) -> ResponseReturnValue:
    email, form = addresses.address_behind(user, token), Form(addresses.Address)
    if form.submitted:
        with form.catching():
            addresses.confirm(user, token)
            return back(_("%(email)s is confirmed as your address.", email=email))
    return render_template("accounts/account/confirm_email.html", form=form, email=email), form.status


@blueprint.post("/account/devices/<int:id>/revoke")
@own_page()
def revoke_device(user: User, id: int) -> ResponseReturnValue:
    trusted_devices.revoke(user, id)
    return back(_("That device will be asked for a code at its next sign-in."))


@blueprint.post("/account/sign-out-everywhere")
@own_page(enrols=True)
def sign_out_everywhere(user: User) -> ResponseReturnValue:
    sign_ins.sign_out_everywhere(user)
    entering.leave()
    flash(_("You are signed out everywhere."))
    return redirect(url_for("accounts.login"))


def back(message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for("account.index"))


def _link_sent(email: str) -> ResponseReturnValue:
    flash_on_its_way(_("A link is on its way to %(email)s. Open it to confirm the address.", email=email))
    return redirect(url_for("account.index"))
