"""Asking a colleague to take a shift, and answering."""

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core import clock
from portal.core.fields import Fields, Id, Line
from portal.core.i18n.translation import _
from portal.core.security.rate_limits import count_attempt
from portal.core.validation import validate
from portal.volunteering import swaps
from portal.volunteering.swaps import SwapFields
from portal.web.kit.access import pages
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import Form, unflatten
from portal.web.volunteering.my_shifts import shift_form
from portal.web.volunteering.personal_addresses import volunteer_behind

blueprint = pages("my_swaps", under_festival=False)
_REQUESTS_AN_HOUR = 20


class Reply(Fields):
    decline: Line = None
    return_shift_id: Id | None = None


@blueprint.route("/my/<key>/shifts/<int:id>/swap", methods=["GET", "POST"])
@public
def ask(key: str, id: int) -> ResponseReturnValue:
    (festival, person), form = volunteer_behind(key), Form(SwapFields)
    if form.submitted:
        with form.catching():
            count_attempt({f"swap:{person.uuid}": _REQUESTS_AN_HOUR}, 3600)
            swaps.ask(festival, id, person, form.read(), clock.now())
            flash(_("If they are on the crew, they have been asked. The shift is yours until they take it."))
            return _home(key)
    return shift_form("volunteering/my_shifts/swap.html", key, festival, person, id, form)


@blueprint.post("/my/<key>/shifts/<int:id>/swap/withdraw")
@public
def withdraw(key: str, id: int) -> ResponseReturnValue:
    festival, person = volunteer_behind(key)
    swaps.withdraw(festival, id, person)
    return _home(key)


@blueprint.post("/my/<key>/swaps/<int:id>")
@public
def answer(key: str, id: int) -> ResponseReturnValue:
    festival, person = volunteer_behind(key)
    with telling_refusals():
        reply = validate(Reply, unflatten(request.form))
        if reply.decline:
            swaps.decline(festival, id, person)
        elif reply.return_shift_id:
            swaps.offer_in_return(festival, id, person, reply.return_shift_id, clock.now())
            flash(_("They have been asked to take your shift in return."))
        elif swaps.accept(festival, id, person, clock.now()):
            flash(_("The shift is yours."))
        else:
            flash(_("Agreed. Nothing changes until a coordinator approves it."))
    return _home(key)


def _home(key: str) -> ResponseReturnValue:
    return redirect(url_for("my_shifts.index", key=key))
