"""Store a scan's note as a code and values. Earlier rows get none, and keep their English message."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    # Plain ALTERs: rebuilding `scans` on SQLite would be slow, and would drop its triggers.
    op.add_column("scans", sa.Column("note", sa.JSON(none_as_null=True), nullable=True))
    op.add_column("scan_conflicts", sa.Column("note", sa.JSON(none_as_null=True), nullable=True))
    # The log stays append-only. Like the message, the note can quote what somebody typed, so it can be blanked.
    if op.get_bind().dialect.name == "sqlite":
        refuse = "BEGIN SELECT RAISE(ABORT, 'scans is append-only'); END"
    else:
        refuse = "EXECUTE FUNCTION scans_refuse()"
    op.execute(
        "CREATE TRIGGER scans_note_only_blanked BEFORE UPDATE OF note ON scans "
        f"FOR EACH ROW WHEN (NEW.note IS NOT NULL) {refuse}"
    )
