"""How an attempt to tell Apple or Google of a pass can fail."""

import json
from contextlib import suppress

from portal.core.http.client import Answer

_LONGEST_WAIT_SECONDS = 3600


class NotTold(Exception):
    """The service did not take a pass. `stops_all` means that it would take no other now either."""

    def __init__(self, answer: Answer, stops_all: bool = False) -> None:
        status, wait = answer.status, answer.retry_after or ""
        self.is_outage = status is None or status == 429 or status >= 500
        self.stops_all = stops_all or self.is_outage or status in (401, 403)
        self.wait_seconds = min(int(wait[:9]), _LONGEST_WAIT_SECONDS) if wait.isdecimal() else 0
        super().__init__(answer.error or f"{status} {reason_in(answer)}".strip())


def reason_in(answer: Answer) -> str:
    """Returns the service's own word for a refusal. Its longer message is left out, since it can quote a name."""
    with suppress(ValueError, AttributeError):
        said = json.loads(answer.body)
        error = said.get("error")
        return str(said.get("reason") or (error if isinstance(error, str) else error.get("status")) or "")[:80]
    return ""
