"""Adding one's own pass to a wallet, from the personal page or the pass mail."""

from typing import Any

from flask import request
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core.problems import Problem
from portal.core.security.rate_limits import count_attempt
from portal.wallets import buttons, issuing
from portal.wallets.apple import pkpass
from portal.wallets.google import saving
from portal.wallets.models import Wallet
from portal.web.kit.secret_pages import secret_pages
from portal.web.passes.cards import PersonalPage, open_page, render_page

blueprint = secret_pages("own_wallet")
_PASSES_A_MINUTE = 12


@blueprint.get("/pass/<token>/wallet/apple.pkpass")
@public
def apple(token: str) -> ResponseReturnValue:
    page = open_page(token)
    count_attempt({f"wallet {page.person.uuid}": _PASSES_A_MINUTE})
    return pkpass.send(*issuing.issue(page.festival, page.person, Wallet.APPLE))


@blueprint.route("/pass/<token>/wallet/google", methods=["GET", "POST"])
@public
def google(token: str) -> ResponseReturnValue:
    """Google gets nothing until the button is pressed, since mail filters open every link.

    The content policy lets no form be redirected to another site, so the answer is a page that moves on by itself.
    """
    page = open_page(token)
    if Wallet.GOOGLE not in issuing.offered():
        raise issuing.not_configured(Wallet.GOOGLE)
    if request.method == "GET":
        return render_page("wallets/google.html", page, link=None, failure=None)
    count_attempt({f"wallet {page.person.uuid}": _PASSES_A_MINUTE})
    try:
        link = saving.save_link(page.festival, page.person)
    except Problem as problem:
        return render_page("wallets/google.html", page, link=None, failure=problem.message), problem.status
    return render_page("wallets/google.html", page, link=link, failure=None), {"Refresh": f"0; url={link}"}


def buttons_on(page: PersonalPage) -> dict[str, Any] | None:
    """Shows a button for each wallet that is set up."""
    offered = buttons.buttons_for(page.festival, page.url())
    return {"buttons": offered} if offered and not page.festival.is_closed else None
