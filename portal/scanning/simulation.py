"""What a scan would answer at another time: the same facts and the same decision, with nothing locked or written."""

from pydantic import Field

from portal.core import clock
from portal.core.fields import Instant
from portal.engine.scans.decision import decide_scan
from portal.festivals.models import Festival
from portal.scanning.answers import ScanAnswer
from portal.scanning.checkpoint_setups import CheckpointSetup
from portal.scanning.gathering import gather
from portal.scanning.recording import add_details, answer_for
from portal.scanning.requests import ScanFields, request_of


class SimulationFields(ScanFields):
    at: Instant | None = Field(None, description="Now, unless given.")


def simulate(festival: Festival, setup: CheckpointSetup, fields: SimulationFields) -> ScanAnswer:
    request = request_of(setup, fields)
    gathered = gather(festival, setup, fields.identifier, request, fields.at or clock.now(), locked=False)
    return add_details(
        festival, setup, request.action, answer_for(setup, gathered, decide_scan(gathered.facts, request))
    )
