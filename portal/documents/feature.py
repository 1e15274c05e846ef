"""What the document store adds to the application."""

from datetime import timedelta

from portal.core.outbox.running import Periodic
from portal.core.wiring import Tables
from portal.documents import documents, models
from portal.documents.models import Document
from portal.participants.lifecycle import moved
from portal.participants.personal import PersonalRows

DECLARATIONS = [
    Tables(models),
    PersonalRows(Document, documents.erase_personal, has_strangers=True),
    moved(Document),
    Periodic(documents.remove_unclaimed, every=timedelta(hours=1)),
]
