"""The buttons that add a pass to a wallet, on the personal page and in the pass mail."""

from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.wallets import issuing
from portal.wallets.models import Wallet

_PATHS = {Wallet.APPLE: "wallet/apple.pkpass", Wallet.GOOGLE: "wallet/google"}


def buttons_for(festival: Festival, pass_url: str) -> list[tuple[str, str]]:
    """Adds a button for each wallet that is set up."""
    return [
        (_("Add to %(wallet)s", wallet=issuing.NAMES[wallet]), f"{pass_url}/{_PATHS[wallet]}")
        for wallet in issuing.offered()
    ]
