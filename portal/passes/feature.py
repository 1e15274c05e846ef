"""What pass pages add to the application."""

from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables
from portal.festivals.records import OnDelete
from portal.messaging.resending import OnResend
from portal.participants import personal
from portal.participants.models import Participant
from portal.participants.personal import PersonalRows
from portal.passes import lifecycle, mailing, models, pass_links
from portal.passes.models import PassLink

DECLARATIONS = [
    Tables(models),
    JobKind(mailing.JOB, mailing.run_mailing, holds_only_ids=True),
    OnResend("passes.show", mailing.renew_links),
    OnResend("my_shifts.index", mailing.renew_links),
    OnDelete(Participant, pass_links.end),
    PersonalRows(PassLink, personal.remove),
    *lifecycle.DECLARATIONS,
]
