"""A festival's colour and logo: choosing them, and putting them on its pages."""

import io
import re
from typing import NamedTuple

from flask import flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.accounts.permissions import Permission
from portal.core.files import images, storage
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.core.mail.letters import DEFAULT_COLOUR
from portal.core.problems import not_found
from portal.festivals import colours
from portal.festivals.models import Festival
from portal.messaging import branding
from portal.messaging.branding import LookFields
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("look", under_festival=False)

_LOGO_SIDE = 480
_A_YEAR = 365 * 24 * 3600


class PageLook(NamedTuple):
    shades: dict[str, str]  # Empty for Stagedoor's own colour, which the style sheet has.
    logo_url: str | None


def page_look(festival: Festival | None) -> PageLook:
    if festival is None:
        return PageLook({}, None)
    colour, logo = branding.look_of(festival)
    shades = {} if colour == DEFAULT_COLOUR else colours.shades_of(colour)._asdict()
    return PageLook(shades, logo and url_for("look.logo", name=logo.removeprefix("logos/").removesuffix(".png")))


@blueprint.route("/festivals/<int:festival_id>/settings/look", methods=["GET", "POST"])
@takes_up_to(images.MAX_REQUEST_BYTES)
@requires(Permission.MANAGE_FESTIVAL)
def edit(festival: Festival) -> ResponseReturnValue:
    stationery = branding.stationery_of(festival)
    form = Form(LookFields, LookFields(colour=stationery.look.colour))
    if form.submitted:
        with form.catching():
            fields = form.read()
            if fields.colour == stationery.fields.colour or "usual_colour" in request.form:
                fields = fields.model_copy(update={"colour": None})
            branding.save_look(festival, fields, _stored_logo())
            flash(_("Saved."))
            return redirect(url_for(".edit"))
    shades = colours.shades_of(stationery.look.colour)
    ratios = {
        "light": min(colours.contrast(shades.fill, shades.on_fill), colours.contrast(shades.link, colours.WHITE)),
        "dark": min(
            colours.contrast(shades.fill_in_the_dark, shades.on_fill_in_the_dark),
            colours.contrast(shades.link_in_the_dark, colours.DARK_CARD),
        ),
    }
    shown = {"ratios": ratios, "is_adjusted": shades.link != shades.fill, "accept": images.ACCEPT}
    return render_template("festivals/settings/look.html", form=form, **shown), form.status


@blueprint.get("/logos/<name>.png")
@public
def logo(name: str) -> ResponseReturnValue:
    """Serves a logo to anyone, since forms and passes show it. Its name is random, and its content never changes."""
    if not re.fullmatch("[0-9a-f]{32}", name) or not (path := storage.path_of(f"logos/{name}.png")).is_file():
        raise not_found()
    return send_file(path, "image/png", max_age=_A_YEAR)


def _stored_logo() -> str | None:
    if not (upload := request.files.get("logo")):
        return None
    picture = images.read_image(upload.stream, _LOGO_SIDE, upload.filename, "logo")
    return storage.store("logos", io.BytesIO(images.as_png(picture)), ".png")
