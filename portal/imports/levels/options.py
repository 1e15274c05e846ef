"""What a user can choose about a migration."""

from typing import Literal

from pydantic import Field

from portal.core.fields import Line
from portal.engine.enums import ParticipantType
from portal.imports.levels.columns import Meaning
from portal.imports.tables.options import TableOptions


class MigrationOptions(TableOptions):
    highest_rank: Literal["largest", "smallest"] = Field("largest", description="Which `rank` opens the most zones.")
    participant_type: ParticipantType | None = Field(None, description="For people with no type, or an unknown one.")
    keep_missing: bool = Field(False, description="For a partial file: revoke nothing that it leaves out.")
    source_festival: Line = Field(None, description="The `festival_id` to take, if the files hold several.")
    tables: dict[str, Literal["levels", "accreditations", "lists", "ignore"]] = Field(
        default_factory=dict, description="What to read a table as, by its name: `people.csv` or `old.xlsx, Sheet2`."
    )
    mapping: dict[str, Meaning] = Field(
        default_factory=dict, description="What to read a column as, by its header or by `table/header`."
    )
    statuses: dict[str, Literal["active", "cancelled"]] = Field(
        default_factory=dict, description="What unknown words for a status mean."
    )
    skip_refused: bool = Field(False, description="Migrate the other accreditations, although some have a mistake.")
