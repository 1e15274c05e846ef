"""What credentials add to the application."""

from portal.core.wiring import Listener, Tables
from portal.credentials import credentials, labels, lifecycle, models, personal_data
from portal.festivals.records import OnDelete
from portal.participants.models import Participant
from portal.participants.participants import participants_added

DECLARATIONS = [
    Tables(models),
    Listener(participants_added, credentials.issue_qr_codes),
    OnDelete(Participant, credentials.revoke_all_of),
    *personal_data.DECLARATIONS,
    *labels.DECLARATIONS,
    *lifecycle.DECLARATIONS,
]
