"""What a scan would answer at another time: the same facts and the same decision, with nothing locked or written."""

from pydantic import Field

from portal.core import clock
from portal.core.fields import Instant
from portal.engine.scans.decision import decide_scan
from portal.festivals.models import Festival
from portal.scanning.answers import ScanAnswer
from portal.scanning.gathering import gather
from portal.scanning.recording import answer_for
from portal.scanning.requests import ScanFields, ask_of
from portal.scanning.stations import Station


class SimulationFields(ScanFields):
    at: Instant | None = Field(None, description="Now, unless given.")


def simulate(festival: Festival, station: Station, fields: SimulationFields) -> ScanAnswer:
    ask = ask_of(station, fields)
    gathered = gather(festival, station, fields.identifier, ask, fields.at or clock.now(), locked=False)
    return answer_for(station, gathered, decide_scan(gathered.facts, ask))
