"""What offline scanning adds to the application."""

from datetime import timedelta

from portal.core.outbox.running import Periodic
from portal.core.wiring import Tables
from portal.offline import changes, models, personal_data, to_dos
from portal.participants.lifecycle import kept

DECLARATIONS = [
    Tables(models),
    Periodic(changes.forget_old, every=timedelta(hours=1)),
    *personal_data.DECLARATIONS,
    kept(models.Change),
    *to_dos.DECLARATIONS,
]
