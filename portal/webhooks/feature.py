"""What webhooks add to the application."""

from datetime import timedelta

from portal.core.events import happened
from portal.core.outbox.running import Periodic
from portal.core.wiring import Listener, Tables
from portal.participants import personal
from portal.participants.lifecycle import kept
from portal.participants.personal import PersonalRows
from portal.webhooks import deliveries, labels, models, to_dos, waking
from portal.webhooks.models import Delivery

DECLARATIONS = [
    Tables(models),
    Listener(happened, deliveries.record),
    Periodic(waking.wake_those_due, every=timedelta(seconds=2)),
    Periodic(deliveries.remove_old, every=timedelta(hours=1)),
    # Deliveries about a person go, also those that still wait.
    PersonalRows(Delivery, personal.remove, has_strangers=True),
    *labels.DECLARATIONS,
    kept(Delivery),
    *to_dos.DECLARATIONS,
]
