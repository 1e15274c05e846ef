"""The words that people read for this feature's values."""

from portal.campaigns.models import MessageStatus, ReceiptStatus, ReplyKind, SendStatus
from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.messaging.channels import Urgency

DECLARATIONS = [
    Labels(Urgency, {"normal": N_("Normal"), "urgent": N_("Urgent"), "emergency": N_("Emergency")}),
    Labels(
        MessageStatus,
        {
            "draft": N_("Draft"),
            "scheduled": N_("Scheduled"),
            "sending": N_("Being sent"),
            "paused": N_("Paused"),
            "sent": N_("Sent"),
            "cancelled": N_("Withdrawn"),
        },
    ),
    Labels(
        SendStatus,
        {
            "delivered": N_("Delivered"),
            "sent": N_("Sent"),
            "sending": N_("Being sent"),
            "queued": N_("On its way"),
            "held": N_("Paused"),
            "failed": N_("Failed"),
            "kept": N_("No mail server"),
            "cancelled": N_("Stopped"),
            "unsubscribed": N_("Unsubscribed"),
            "no_address": N_("No address"),
        },
    ),
    Labels(
        ReceiptStatus,
        {
            "sent": N_("Sent"),
            "queued": N_("On its way"),
            "failed": N_("Failed"),
            "kept": N_("No mail server"),
            "cancelled": N_("Stopped"),
            "no_address": N_("Only on their page"),
        },
    ),
    Labels(
        ReplyKind,
        {
            "got_it": N_("Got it"),
            "on_my_way": N_("On my way"),
            "arrived": N_("I have arrived"),
            "sick": N_("I am sick"),
            "text": N_("Wrote back"),
        },
    ),
]
