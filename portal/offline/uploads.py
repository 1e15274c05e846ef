"""What a device hands in, and how each scan is acknowledged."""

from enum import StrEnum
from typing import Annotated, Literal

from pydantic import BaseModel, Field, SkipValidation

from portal.core.fields import Fields, Id, Instant, Line, Name
from portal.engine.enums import CheckpointType, Reason
from portal.scanning.requests import ScanFields

MAX_SCANS = 1000

_MOST_CLOCK_ERROR_MS = 200 * 366 * 24 * 3600 * 1000


class OfflineOverride(Fields):
    reason: Name
    nonce: Line = Field(None, description="Of the scan that was refused.")
    supervisor: str | None = Field(
        None, description="The code on a supervisor's badge. Not needed by a caller who may override."
    )


class OfflineScan(ScanFields):
    nonce: Name
    scanned_at: Instant = Field(description="By the device's clock.")
    result: Literal["granted", "denied"] = Field(description="What the device decided.")
    reason: Reason | None = None
    given: Annotated[list[Id], Field(max_length=1000)] | None = Field(
        None, description="The items handed over or taken back. If absent, the server works out which."
    )
    person: Line = Field(None, description="The uuid of someone found by name. `identifier` is then empty.")
    undone_at: Instant | None = Field(None, description="If the operator took it back. By the device's clock.")
    override: OfflineOverride | None = Field(None, description="If a supervisor turned a refusal into this grant.")
    checkpoint_type: CheckpointType | None = Field(None, description="As the device's bundle had it.")
    zone_id: Id | None = Field(None, description="The gate's zone, as the device's bundle had it.")
    participant_id: Id | None = Field(None, description="Whose code it was. Used only if they have been erased since.")
    clock_error_ms: Annotated[int, Field(ge=-_MOST_CLOCK_ERROR_MS, le=_MOST_CLOCK_ERROR_MS)] | None = Field(
        None, description="What to add to the device's clock, as it knew when it made this scan. Else `sent_at` tells."
    )


class SyncFields(Fields):
    device_id: Line = None
    sent_at: Instant | None = Field(None, description="By the device's clock, which is corrected if over 30 s off.")
    scans: list[SkipValidation[OfflineScan]] = Field(
        description=f"At most {MAX_SCANS}. One that is malformed is rejected, and blocks no other."
    )


class Status(StrEnum):
    RECORDED = "recorded"
    DUPLICATE = "duplicate"
    CONFLICT = "conflict"
    REJECTED = "rejected"


class Receipt(BaseModel):
    nonce: str | None
    status: Status
    scan_id: int | None = None
    reason: str | None = Field(None, description="Why it is a conflict, as a code, or why it is rejected, in words.")


class Receipts(BaseModel):
    results: list[Receipt] = Field(description="One for each scan, in the order sent.")
