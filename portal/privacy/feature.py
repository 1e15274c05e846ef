"""What exporting and erasing people adds to the application."""

from datetime import timedelta

from portal.core.outbox.running import JobKind, Periodic
from portal.participants.personal import Traces
from portal.privacy import erasing, traces

DECLARATIONS = [
    JobKind(erasing.JOB, erasing.run_erasure, allowed_when_closed=True, holds_only_ids=True),
    Periodic(erasing.start_those_due, every=timedelta(hours=1)),
    Traces(traces.find_jobs),  # First of all, as it stops any import that could add people meanwhile.
    Traces(traces.find_first_answers),
    Traces(traces.find_form_answers),
    Traces(traces.find_logged_strangers),
]
