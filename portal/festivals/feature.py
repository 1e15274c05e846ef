"""What festivals add to the application."""

from sqlalchemy.orm import Session

from portal.core.db.database import DatabaseHook
from portal.core.wiring import Tables
from portal.festivals import labels, models, parts, read_only, records, setup
from portal.festivals.copying import CopyStep

DECLARATIONS = [
    Tables(models),
    Tables(records),
    DatabaseHook(Session, "before_flush", records.touch_changed_owners),
    DatabaseHook(Session, "before_flush", read_only.refuse_unchecked_changes),
    DatabaseHook(Session, "before_flush", setup.restamp),
    CopyStep(parts.copy_parts),
    *labels.DECLARATIONS,
]
