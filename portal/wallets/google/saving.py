"""Gives someone the link that adds their pass to Google Wallet."""

import logging
from contextlib import closing

from portal.core.db import work
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.wallets import issuing
from portal.wallets.google import account, objects
from portal.wallets.google.storing import Google
from portal.wallets.models import Wallet
from portal.wallets.telling import NotTold

logger = logging.getLogger(__name__)


def save_link(festival: Festival, person: Participant) -> str:
    """Stores the pass with Google first, unless it is there as it should be."""
    wallet_pass, face = issuing.issue(festival, person, Wallet.GOOGLE)
    own = account.load()
    assert own is not None
    if wallet_pass.told_digest != face.digest:
        work.commit()  # No gate may wait for Google.
        try:
            with closing(Google(own)) as google:
                google.tell(wallet_pass, face)
        except NotTold as failure:
            logger.warning("Google Wallet did not take a pass: %s", failure)
            if failure.is_outage and (link := objects.link_with_the_pass(own, wallet_pass, face)):
                return link
            message = _(
                "Google Wallet did not take the pass. Try again later, and use the code on your page meanwhile."
            )
            raise Problem(503, "wallet_unavailable", message, retry_after=60) from None
        issuing.note_told(wallet_pass, face)
    return objects.link_by_id(own, wallet_pass, face)
