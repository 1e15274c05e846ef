"""What wallet passes add to the application."""

from datetime import timedelta

from portal.core.outbox.running import JobKind, Periodic
from portal.core.wiring import Listener, Tables
from portal.participants.lifecycle import moved
from portal.participants.personal import PersonalRows
from portal.passes.mailing import PassMailLinks
from portal.passes.pass_links import link_ended
from portal.wallets import buttons, issuing, models, updating
from portal.wallets.models import WalletPass

DECLARATIONS = [
    Tables(models),
    JobKind(updating.JOB, updating.run_updates, allowed_when_closed=True, holds_only_ids=True),
    Periodic(updating.start_those_due, every=timedelta(seconds=6)),
    Listener(link_ended, issuing.end_all_of),
    PassMailLinks(buttons.buttons_for),
    PersonalRows(WalletPass, issuing.erase),
    moved(WalletPass),
]
