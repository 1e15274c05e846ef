"""Add merging, cancelling and blocks, arrivals, numbered gear, overrides, paced mail and forms that act once."""

import re
from collections import defaultdict
from datetime import UTC, datetime

import sqlalchemy as sa
from alembic import op
from anyascii import anyascii

revision = "0004"
down_revision = "0003"

WHOLE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    _add_tables()
    _add_columns()
    _add_indexes()
    _keep_the_logs_append_only()
    _cancel_whom_an_import_cancelled()
    _note_changes_of_shifts()


def _add_tables() -> None:
    op.create_table(
        "mail_servers",
        sa.Column("settings_hash", sa.Text(), nullable=False),
        sa.Column("paused_until", sa.DateTime(), nullable=True),
        sa.Column("trouble", sa.Text(), nullable=True),
        sa.Column("is_throttling", sa.Boolean(), nullable=False),
        sa.Column("setbacks", WHOLE, nullable=False),
        sa.Column("gap_seconds", sa.Double(), nullable=False),
        sa.Column("last_tried_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("settings_hash", name=op.f("pk_mail_servers")),
    )
    op.create_table(
        "sent_forms",
        sa.Column("key_hash", sa.LargeBinary(), nullable=False),
        sa.Column("festival_id", WHOLE, nullable=True),
        sa.Column("sealed_answer", sa.LargeBinary(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key_hash", name=op.f("pk_sent_forms")),
    )
    op.create_index(op.f("ix_sent_forms_created_at"), "sent_forms", ["created_at"])
    op.create_table(
        "arrivals",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("collected_by_id", WHOLE, nullable=True),
        sa.Column("step", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["collected_by_id"], ["participants.id"], name=op.f("fk_arrivals_collected_by_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_arrivals_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_arrivals_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_arrivals")),
        sa.UniqueConstraint("participant_id", name=op.f("uq_arrivals_participant_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_arrivals_collected_by_id"), "arrivals", ["collected_by_id"])
    op.create_index(op.f("ix_arrivals_festival_id"), "arrivals", ["festival_id"])
    op.create_table(
        "former_names",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("by_list", sa.Boolean(), server_default=sa.false(), nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_former_names_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_former_names_participant_id")),
        sa.PrimaryKeyConstraint("participant_id", "name", name=op.f("pk_former_names")),
    )
    op.create_index(op.f("ix_former_names_festival_id"), "former_names", ["festival_id"])
    op.create_table(
        "printed_templates",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("template_id", WHOLE, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("printed_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_printed_templates_participant_id")
        ),
        sa.PrimaryKeyConstraint("participant_id", "template_id", name=op.f("pk_printed_templates")),
    )
    op.create_table(
        "gear_units",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("holder_id", WHOLE, nullable=True),
        sa.Column("trouble", sa.String(32), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"], ["entitlement_items.id"], name=op.f("fk_gear_units_entitlement_item_id")
        ),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_gear_units_festival_id")),
        sa.ForeignKeyConstraint(["holder_id"], ["participants.id"], name=op.f("fk_gear_units_holder_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_gear_units")),
    )
    op.create_index(op.f("ix_gear_units_festival_id_key"), "gear_units", ["festival_id", "key"])
    op.create_index(op.f("ix_gear_units_holder_id"), "gear_units", ["holder_id"])
    op.create_index(
        "uq_gear_units_key",
        "gear_units",
        ["entitlement_item_id", "key"],
        unique=True,
        sqlite_where=sa.text("deleted_at IS NULL"),
        postgresql_where=sa.text("deleted_at IS NULL"),
    )
    op.create_table(
        "gear_deposits",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.Column("unit_id", WHOLE, nullable=True),
        sa.Column("scan_id", WHOLE, nullable=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("cents", WHOLE, nullable=False),
        sa.Column("settles_id", WHOLE, nullable=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("undone_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"], ["entitlement_items.id"], name=op.f("fk_gear_deposits_entitlement_item_id")
        ),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_gear_deposits_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_gear_deposits_participant_id")),
        sa.ForeignKeyConstraint(["scan_id"], ["scans.id"], name=op.f("fk_gear_deposits_scan_id")),
        sa.ForeignKeyConstraint(["settles_id"], ["gear_deposits.id"], name=op.f("fk_gear_deposits_settles_id")),
        sa.ForeignKeyConstraint(["unit_id"], ["gear_units.id"], name=op.f("fk_gear_deposits_unit_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_gear_deposits")),
    )
    op.create_index(op.f("ix_gear_deposits_festival_id_day"), "gear_deposits", ["festival_id", "day"])
    op.create_index(op.f("ix_gear_deposits_participant_id"), "gear_deposits", ["participant_id"])
    op.create_index(op.f("ix_gear_deposits_scan_id"), "gear_deposits", ["scan_id"])
    op.create_index(op.f("ix_gear_deposits_settles_id"), "gear_deposits", ["settles_id"])
    op.create_table(
        "gear_unit_events",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("unit_id", WHOLE, nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("scan_id", WHOLE, nullable=True),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("undone_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_gear_unit_events_festival_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_gear_unit_events_participant_id")
        ),
        sa.ForeignKeyConstraint(["scan_id"], ["scans.id"], name=op.f("fk_gear_unit_events_scan_id")),
        sa.ForeignKeyConstraint(["unit_id"], ["gear_units.id"], name=op.f("fk_gear_unit_events_unit_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_gear_unit_events")),
    )
    op.create_index(op.f("ix_gear_unit_events_participant_id"), "gear_unit_events", ["participant_id"])
    op.create_index(op.f("ix_gear_unit_events_scan_id"), "gear_unit_events", ["scan_id"])
    op.create_index(op.f("ix_gear_unit_events_unit_id"), "gear_unit_events", ["unit_id"])
    op.create_table(
        "scan_overrides",
        sa.Column("scan_id", WHOLE, autoincrement=False, nullable=False),
        sa.Column("refused_scan_id", WHOLE, nullable=True),
        sa.Column("user_id", WHOLE, nullable=True),
        sa.Column("supervisor_id", WHOLE, nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["refused_scan_id"], ["scans.id"], name=op.f("fk_scan_overrides_refused_scan_id")),
        sa.ForeignKeyConstraint(["scan_id"], ["scans.id"], name=op.f("fk_scan_overrides_scan_id")),
        sa.ForeignKeyConstraint(["supervisor_id"], ["participants.id"], name=op.f("fk_scan_overrides_supervisor_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_scan_overrides_user_id")),
        sa.PrimaryKeyConstraint("scan_id", name=op.f("pk_scan_overrides")),
        sa.UniqueConstraint("refused_scan_id", name=op.f("uq_scan_overrides_refused_scan_id")),
    )


def _add_columns() -> None:
    """Plain ALTERs: rebuilding a table on SQLite would be slow, and would drop its triggers."""
    _add_reference("allocation_applicants", "replaces_id", "participants")
    op.add_column("appointments", sa.Column("more_roles", sa.JSON(), nullable=True))
    op.add_column("appointments", sa.Column("checkpoint_ids", sa.JSON(), nullable=True))
    op.add_column(
        "credentials", sa.Column("ended_by_cancelling", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    op.add_column("credentials", sa.Column("replaced_at", sa.DateTime(), nullable=True))
    _add_reference("credentials", "replaces_id", "credentials")
    op.add_column("credentials", sa.Column("former_code_hash", sa.LargeBinary(), nullable=True))
    op.add_column("credentials", sa.Column("released_at", sa.DateTime(), nullable=True))
    op.add_column("devices", sa.Column("former_checkpoint_ids", sa.JSON(), nullable=True))
    op.add_column("entitlement_items", sa.Column("max_per_person", WHOLE, nullable=True))
    op.add_column("entitlement_items", sa.Column("deposit", sa.Double(), nullable=True))
    op.add_column(
        "entitlement_rules", sa.Column("follows_item", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    _add_reference("entitlement_transactions", "unit_id", "gear_units")
    op.add_column("festivals", sa.Column("earlier_days", sa.JSON(), nullable=True))
    op.add_column("form_responses", sa.Column("changes", sa.JSON(none_as_null=True), nullable=True))
    op.add_column("mails", sa.Column("account_id", WHOLE, nullable=True))
    op.add_column("mails", sa.Column("rank", WHOLE, server_default="2", nullable=False))
    op.add_column("mails", sa.Column("language", sa.Text(), nullable=True))
    op.add_column("mails", sa.Column("resent_at", sa.DateTime(), nullable=True))
    op.add_column("mails", sa.Column("retry_at", sa.DateTime(), nullable=True))
    op.add_column("mails", sa.Column("was_cut_off", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("participants", sa.Column("sort_surname", sa.Text(), server_default="", nullable=False))
    op.add_column("participants", sa.Column("date_of_birth", sa.Date(), nullable=True))
    op.add_column("participants", sa.Column("notes", sa.Text(), nullable=True))
    op.add_column("participants", sa.Column("is_supervisor", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("participants", sa.Column("cancelled_at", sa.DateTime(), nullable=True))
    op.add_column("participants", sa.Column("cancel_reason", sa.Text(), nullable=True))
    op.add_column(
        "participants", sa.Column("cancelled_by_list", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    _add_reference("participants", "merged_into_id", "participants")
    op.add_column("participants", sa.Column("block_reason", sa.Text(), nullable=True))
    op.add_column("participants", sa.Column("blocked_until", sa.DateTime(), nullable=True))
    op.add_column("participants", sa.Column("block_instruction", sa.Text(), nullable=True))
    _add_reference("participants", "resembles_blocked_id", "participants")
    op.add_column("printed_badges", sa.Column("template_id", WHOLE, nullable=True))
    op.add_column("scans", sa.Column("asked", sa.JSON(), nullable=True))
    op.add_column("team_invitations", sa.Column("more_roles", sa.JSON(), nullable=True))
    op.add_column("team_invitations", sa.Column("checkpoint_ids", sa.JSON(), nullable=True))
    op.add_column("team_invitations", sa.Column("mail_id", WHOLE, nullable=True))
    op.add_column("zones", sa.Column("restricted", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("zones", sa.Column("code", sa.Text(), nullable=True))
    op.add_column("zones", sa.Column("description", sa.Text(), nullable=True))


def _add_reference(table: str, column: str, target: str, on_delete: str = "NO ACTION") -> None:
    """SQLite takes a foreign key without a rebuild only as a part of its new column."""
    whole = WHOLE.compile(op.get_bind().dialect)
    key = f"CONSTRAINT fk_{table}_{column} REFERENCES {target} (id) ON DELETE {on_delete}"
    op.execute(f"ALTER TABLE {table} ADD COLUMN {column} {whole} {key}")


def _add_indexes() -> None:
    op.drop_index(op.f("uq_form_responses_email"), "form_responses")
    op.create_index(
        op.f("ix_credentials_former_code_hash"),
        "credentials",
        ["former_code_hash"],
        sqlite_where=sa.text("former_code_hash IS NOT NULL"),
        postgresql_where=sa.text("former_code_hash IS NOT NULL"),
    )
    op.create_index(op.f("ix_mails_status_rank_id"), "mails", ["status", "rank", "id"])
    op.create_index(
        "ix_participants_blocked",
        "participants",
        ["festival_id"],
        sqlite_where=sa.text("status = 'blocked'"),
        postgresql_where=sa.text("status = 'blocked'"),
    )
    op.create_index(
        "ix_participants_cancelled",
        "participants",
        ["festival_id"],
        sqlite_where=sa.text("cancelled_at IS NOT NULL"),
        postgresql_where=sa.text("cancelled_at IS NOT NULL"),
    )
    op.create_index(
        "ix_participants_flagged",
        "participants",
        ["resembles_blocked_id"],
        sqlite_where=sa.text("resembles_blocked_id IS NOT NULL"),
        postgresql_where=sa.text("resembles_blocked_id IS NOT NULL"),
    )
    op.create_index(
        "ix_participants_merged",
        "participants",
        ["merged_into_id"],
        sqlite_where=sa.text("merged_into_id IS NOT NULL"),
        postgresql_where=sa.text("merged_into_id IS NOT NULL"),
    )
    op.create_index(
        "ix_participants_supervisors",
        "participants",
        ["festival_id"],
        sqlite_where=sa.text("is_supervisor = 1"),
        postgresql_where=sa.text("is_supervisor"),
    )


def _keep_the_logs_append_only() -> None:
    """The logs' new columns and the overrides are append-only too. An erasure can blank an override's reason."""
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    if not is_sqlite:
        body = "BEGIN RAISE integrity_constraint_violation USING MESSAGE = 'scan_overrides is append-only'; END"
        op.execute(f"CREATE FUNCTION scan_overrides_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
    for table, name, change, refused in (
        ("scans", "asked_stays", "UPDATE OF asked", "TRUE"),
        ("entitlement_transactions", "unit_id_stays", "UPDATE OF unit_id", "TRUE"),
        ("scan_overrides", "no_update", "UPDATE OF scan_id, refused_scan_id, user_id, supervisor_id", "TRUE"),
        ("scan_overrides", "no_delete", "DELETE", "TRUE"),
        ("scan_overrides", "only_blanked", "UPDATE OF reason", "NEW.reason IS NOT NULL"),
    ):
        if is_sqlite:
            refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        else:
            refuse = f"EXECUTE FUNCTION {table}_refuse()"
        op.execute(f"CREATE TRIGGER {table}_{name} BEFORE {change} ON {table} FOR EACH ROW WHEN ({refused}) {refuse}")


_CANCELLED = frozenset(
    """cancelled canceled refunded fullyrefunded declined rejected void voided voidstatus notattending
    notgoing deleted withdrawn chargeback storniert erstattet zuruckerstattet abgelehnt abgesagt geannuleerd
    terugbetaald afgewezen geweigerd afgemeld annule annulee rembourse remboursee refuse refusee cancelado
    cancelada anulado anulada reembolsado reembolsada rechazado rechazada annullato rimborsato kansellert
    avbestilt refundert avslatt annulleret annullert refunderet afvist afmeldt avbokad makulerad aterbetald
    nekad avbojd""".split()  # noqa: SIM905
)


def _says_cancelled(reason: str) -> bool:
    starts = (reason, re.split("[:(–-]| by ", reason)[0])
    return any(re.sub("[^a-z0-9]", "", anyascii(each).lower()) in _CANCELLED for each in starts)


def _cancel_whom_an_import_cancelled() -> None:
    """Such an import only revoked every code. A job then frees the shift places and allocation units."""
    bind = op.get_bind()
    people = sa.table(
        "participants",
        *map(sa.column, ("id", "festival_id", "deleted_at", "cancel_reason")),
        sa.column("cancelled_at", sa.DateTime),
        sa.column("cancelled_by_list", sa.Boolean),
    )
    codes = sa.table(
        "credentials",
        *map(sa.column, ("id", "participant_id", "status", "status_reason")),
        sa.column("updated_at", sa.DateTime),
        sa.column("ended_by_cancelling", sa.Boolean),
    )
    served = sa.select(codes.c.participant_id).where(codes.c.status.in_(["active", "suspended"]))
    ended = (
        sa.select(people.c.id, people.c.festival_id, codes.c.id, codes.c.status_reason, codes.c.updated_at)
        .join_from(people, codes, codes.c.participant_id == people.c.id)
        .where(people.c.deleted_at.is_(None), people.c.id.not_in(served.correlate(None)), codes.c.status == "revoked")
        .order_by(codes.c.updated_at, codes.c.id)
    )
    revoked = defaultdict(list)
    for participant_id, festival_id, *code in bind.execute(ended):
        revoked[participant_id, festival_id].append(code)
    festival_ids = set()
    for (participant_id, festival_id), theirs in revoked.items():
        _last_id, reason, last = theirs[-1]
        if reason and _says_cancelled(reason):
            cancelled = people.update().values(cancelled_at=last, cancel_reason=reason, cancelled_by_list=True)
            bind.execute(cancelled.where(people.c.id == participant_id))
            together = [id_ for id_, why, at in theirs if why == reason and (last - at).total_seconds() < 60]
            bind.execute(codes.update().values(ended_by_cancelling=True).where(codes.c.id.in_(together)))
            festival_ids.add(festival_id)
    festivals = sa.table("festivals", *map(sa.column, ("id", "status", "deleted_at")))
    still_open = sa.select(festivals.c.id).where(festivals.c.status != "closed", festivals.c.deleted_at.is_(None))
    jobs = sa.table(
        "jobs",
        *map(sa.column, ("festival_id", "kind", "lane", "status", "attempts", "done", "total")),
        *(sa.column(name, sa.DateTime) for name in ("run_after", "created_at", "updated_at")),
        sa.column("payload", sa.JSON),
        sa.column("exclusive", sa.Boolean),
    )
    now = datetime.now(UTC).replace(tzinfo=None)
    job = {"kind": "cancellations", "lane": "long", "status": "queued", "payload": {}, "exclusive": False}
    job |= dict.fromkeys(("attempts", "done", "total"), 0) | dict.fromkeys(
        ("run_after", "created_at", "updated_at"), now
    )
    for festival_id in sorted(festival_ids.intersection(bind.scalars(still_open))):
        bind.execute(jobs.insert().values(festival_id=festival_id, **job))


def _note_changes_of_shifts() -> None:
    """Phones learn of changed shifts as of other changes: triggers note who is on them, under topic 3."""
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    writer = "NULL" if is_sqlite else "CAST(CAST(pg_current_xact_id() AS text) AS bigint)"
    note = "INSERT INTO participant_changes (participant_id, topic, writer) SELECT"
    new, old = (f"{note} {row}.participant_id, 3, {writer}" for row in ("NEW", "OLD"))
    everyone_on_it = f"{note} participant_id, 3, {writer} FROM shift_assignments WHERE shift_id = NEW.id"
    for table, event, body in [
        ("shift_assignments", "INSERT", f"{new};"),
        ("shift_assignments", "UPDATE", f"{new}; {old} WHERE OLD.participant_id <> NEW.participant_id;"),
        ("shift_assignments", "DELETE", f"{old};"),
        ("shifts", "UPDATE", f"{everyone_on_it};"),
    ]:
        name = f"{table}_note_{event.lower()}"
        trigger = f"CREATE TRIGGER {name} AFTER {event} ON {table} FOR EACH ROW"
        if is_sqlite:
            op.execute(f"{trigger} BEGIN {body} END")
        else:
            function = f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql"
            op.execute(f"{function} AS $$ BEGIN {body} RETURN NULL; END $$")
            op.execute(f"{trigger} EXECUTE FUNCTION {name}()")
