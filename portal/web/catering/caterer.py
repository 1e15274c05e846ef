"""The sheet as the caterer reads it, at a secret link."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.catering import files
from portal.catering.models import CatererLink
from portal.catering.sheet import SheetFilter, sheet_of
from portal.core import clock
from portal.core.security.rate_limits import count_attempt
from portal.festivals.models import Festival
from portal.web.kit.forms import read_query
from portal.web.kit.secret_pages import enter_festival, secret_pages, unknown_link

blueprint = secret_pages("caterer")

_SHEETS_A_MINUTE = 30  # Each reads everyone's meals.


@blueprint.get("/caterer/<token>")
@public
def show(token: str) -> ResponseReturnValue:
    festival, wanted, now = _open(token), read_query(SheetFilter), clock.now()
    shown = {"festival": festival, "sheet": sheet_of(festival, wanted, now), "wanted": wanted, "now": now}
    return render_template("catering/caterer.html", token=token, **shown)


@blueprint.get("/caterer/<token>/sheet.pdf")
@public
def pdf(token: str) -> ResponseReturnValue:
    return files.send_pdf(_open(token), read_query(SheetFilter), clock.now())


def _open(token: str) -> Festival:
    link = CatererLink.opened_by(token)
    if link is None:
        raise unknown_link()
    count_attempt({f"caterer {link.id}": _SHEETS_A_MINUTE})
    return enter_festival(link.festival_id)
