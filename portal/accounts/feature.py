"""What accounts add to the application."""

from portal.accounts import labels, languages, models
from portal.accounts.security import models as security_models
from portal.accounts.security import resets
from portal.core.outbox.running import JobKind
from portal.core.wiring import Tables

DECLARATIONS = [
    Tables(models),
    Tables(languages),
    Tables(security_models),
    JobKind(resets.JOB, resets.mail_the_link),
    *labels.DECLARATIONS,
]
