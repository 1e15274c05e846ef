"""The organisation's API tokens."""

from datetime import timedelta
from typing import Annotated

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts import tokens
from portal.accounts.models import ApiToken, Membership, TokenScope, User
from portal.accounts.permissions import Permission, current_actor
from portal.core import clock
from portal.core.db.database import db
from portal.core.fields import Fields, Name
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("tokens")


class TokenChoices(Fields):
    name: Name
    scope: TokenScope = TokenScope.READ
    only_this_festival: bool = True
    days: Annotated[int, Field(ge=1, le=3650)] | None = 90


@blueprint.get("/tokens")
@requires(Permission.MANAGE_TOKENS)
def index(festival: Festival) -> ResponseReturnValue:
    query = (
        tokens.visible_to(current_actor())
        .add_columns(User.email, Festival.name)
        .join(User, User.id == Membership.user_id)
        .outerjoin(Festival, Festival.id == ApiToken.festival_id)
        .order_by(ApiToken.revoked_at.is_not(None), ApiToken.id.desc())
    )
    return render_template("accounts/tokens/index.html", rows=db.session.execute(query).all(), now=clock.now())


@blueprint.route("/tokens/new", methods=["GET", "POST"])
@requires(Permission.MANAGE_TOKENS)
def new(festival: Festival) -> ResponseReturnValue:
    form = Form(TokenChoices)
    if form.submitted:
        with form.catching():
            chosen = form.read()
            fields = tokens.TokenFields(
                name=chosen.name,
                scope=chosen.scope,
                festival_id=festival.id if chosen.only_this_festival else None,
                expires_at=clock.now() + timedelta(days=chosen.days) if chosen.days else None,
            )
            record, token = tokens.create_for(current_actor(), fields)
            return render_template("accounts/tokens/created.html", record=record, token=token)
    return render_template("accounts/tokens/new.html", form=form), form.status


@blueprint.post("/tokens/<int:id>/revoke")
@requires(Permission.MANAGE_TOKENS)
def revoke(festival: Festival, id: int) -> ResponseReturnValue:
    tokens.revoke(tokens.get_token(current_actor(), id))
    flash(_("The token is revoked."))
    return redirect(url_for(".index"))
