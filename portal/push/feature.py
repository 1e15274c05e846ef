"""What Web Push adds to the application."""

from portal.core.i18n.translation import N_
from portal.core.wiring import Tables
from portal.messaging.channels import Channel
from portal.participants import lifecycle, personal
from portal.participants.personal import PersonalRows
from portal.push import models, sending, subscriptions
from portal.push.models import PushSubscription


def needs_no_account() -> bool:
    """Tells that Web Push is always set up."""
    return True


DECLARATIONS = [
    Tables(models),
    Channel("push", N_("Notification"), needs_no_account, subscriptions.reached, sending.send),
    PersonalRows(PushSubscription, personal.remove, more=subscriptions.exported),
    # Those of a link that the merge ends have gone with it by now.
    lifecycle.moved(PushSubscription),
]
