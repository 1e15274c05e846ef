"""Keeps a member who lacks a required second factor on the pages that set one up."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import request, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts.guard import View
from portal.accounts.security import events, factors
from portal.accounts.security.factors import FactorLacking
from portal.web.accounts import entering
from portal.web.kit.access import signed_in
from portal.web.kit.errors import problem_page
from portal.web.kit.htmx import wants_partial


def own_page(enrols: bool = False) -> Callable[[View], View]:
    """Guards an account's own pages. The view is given the user."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(**arguments: Any) -> Any:
            user = current_user._get_current_object()
            if not enrols:
                factors.refuse_if_lacking(user.id)
            events.acting_as(user)
            return view(user, **arguments)

        return signed_in(checked)

    return decorate


def send_to_enrol(problem: FactorLacking) -> ResponseReturnValue:
    """Answers someone who lacks a required second factor.

    A script must see a refusal, not the page at the end of a redirect.
    """
    by_script = wants_partial() or request.headers.get("Sec-Fetch-Mode", "navigate") != "navigate"
    if by_script:
        return problem_page(problem)
    return entering.hold_back(request.path if request.method == "GET" else url_for("festivals.home"))
