"""A festival's settings and their defaults."""

from enum import StrEnum

from pydantic import ConfigDict, Field

from portal.core.fields import Count, Fields, Line


class PiiLevel(StrEnum):
    FULL = "full"
    MASKED = "masked"
    NONE = "none"


class FestivalSettings(Fields):
    model_config = ConfigDict(extra="forbid")  # A misspelt switch must not look as if it had been set.

    scanning_enabled: bool = True
    pii_level: PiiLevel = PiiLevel.FULL
    undo_window_seconds: Count = 300
    scans_per_minute_per_device: Count = 120
    scans_per_minute_per_user: Count = 600
    shift_notices: bool = Field(False, description="Tells people when they are put on a shift, moved or taken off.")
    sub_event_label: Line = Field(None, description="What pages call a sub-event, such as “Edition”.")
    sub_events_label: Line = Field(None, description="The same, for several.")
