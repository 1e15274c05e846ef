"""Create the first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

WHOLE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "first_answers",
        sa.Column("key_hash", sa.LargeBinary(), nullable=False),
        sa.Column("request_hash", sa.LargeBinary(), nullable=False),
        sa.Column("status", WHOLE, nullable=False),
        sa.Column("sealed_body", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key_hash", name=op.f("pk_first_answers")),
    )
    with op.batch_alter_table("first_answers", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_first_answers_created_at"), ["created_at"], unique=False)

    op.create_table(
        "organisations",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("code_salt", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_organisations")),
        sa.UniqueConstraint("name", name=op.f("uq_organisations_name")),
    )
    op.create_table(
        "participant_changes",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("topic", sa.SmallInteger(), nullable=False),
        sa.Column("writer", WHOLE, nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_participant_changes")),
        info={"is_copied": False},
    )
    with op.batch_alter_table("participant_changes", schema=None) as batch_op:
        batch_op.create_index(
            "ix_participant_changes_writer",
            ["writer"],
            unique=False,
            sqlite_where=sa.text("writer IS NOT NULL"),
            postgresql_where=sa.text("writer IS NOT NULL"),
        )

    op.create_table(
        "users",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=False),
        sa.Column("sign_in_key", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_users")),
        sa.UniqueConstraint("email", name=op.f("uq_users_email")),
        sa.UniqueConstraint("sign_in_key", name=op.f("uq_users_sign_in_key")),
    )
    op.create_table(
        "festivals",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("organisation_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("start_date", sa.Date(), nullable=False),
        sa.Column("end_date", sa.Date(), nullable=False),
        sa.Column("timezone", sa.Text(), nullable=False),
        sa.Column("day_starts_at", sa.Time(), nullable=False),
        sa.Column("settings", sa.JSON(), nullable=False),
        sa.Column("setup_stamp", sa.Text(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("start_date <= end_date", name=op.f("ck_festivals_dates")),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_festivals_organisation_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_festivals")),
    )
    with op.batch_alter_table("festivals", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_festivals_organisation_id"), ["organisation_id"], unique=False)

    op.create_table(
        "import_mappings",
        sa.Column("organisation_id", WHOLE, nullable=False),
        sa.Column("headers", sa.LargeBinary(), nullable=False),
        sa.Column("targets", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_import_mappings_organisation_id")
        ),
        sa.PrimaryKeyConstraint("organisation_id", "headers", name=op.f("pk_import_mappings")),
    )
    op.create_table(
        "mail_brandings",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("organisation_id", WHOLE, nullable=False),
        sa.Column("entered", sa.JSON(), nullable=False),
        sa.Column("logo", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_mail_brandings_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_mail_brandings")),
        sa.UniqueConstraint("organisation_id", name=op.f("uq_mail_brandings_organisation_id")),
    )
    op.create_table(
        "memberships",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("user_id", WHOLE, nullable=False),
        sa.Column("organisation_id", WHOLE, nullable=False),
        sa.Column("role", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_memberships_organisation_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_memberships_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_memberships")),
        sa.UniqueConstraint("user_id", "organisation_id", name=op.f("uq_memberships_user_id_organisation_id")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "api_tokens",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("membership_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("ends_with", sa.Text(), nullable=False),
        sa.Column("scope", sa.String(32), nullable=False),
        sa.Column("festival_id", WHOLE, nullable=True),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.Column("last_used_at", sa.DateTime(), nullable=True),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_api_tokens_festival_id")),
        sa.ForeignKeyConstraint(
            ["membership_id"], ["memberships.id"], name=op.f("fk_api_tokens_membership_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_api_tokens")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_api_tokens_token_hash")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("api_tokens", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_api_tokens_membership_id"), ["membership_id"], unique=False)

    op.create_table(
        "audit_entries",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("organisation_id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=True),
        sa.Column("user_id", WHOLE, nullable=True),
        sa.Column("door", sa.String(32), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_audit_entries_festival_id")),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_audit_entries_organisation_id")
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_audit_entries_user_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_entries")),
    )
    with op.batch_alter_table("audit_entries", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_audit_entries_organisation_id_at"), ["organisation_id", "at"], unique=False
        )

    op.create_table(
        "badge_images",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_badge_images_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_badge_images")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("badge_images", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_badge_images_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "badge_templates",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("layout", sa.JSON(), nullable=False),
        sa.Column("is_default", sa.Boolean(), nullable=False),
        sa.Column("participant_types", sa.JSON(), nullable=False),
        sa.Column("group_ids", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_badge_templates_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_badge_templates")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("badge_templates", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_badge_templates_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "deletions",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("resource", sa.Text(), nullable=False),
        sa.Column("resource_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_deletions_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_deletions")),
    )
    with op.batch_alter_table("deletions", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_deletions_festival_id_updated_at"), ["festival_id", "updated_at"], unique=False
        )

    op.create_table(
        "devices",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("checkpoint_ids", sa.JSON(), nullable=False),
        sa.Column("pairing_hash", sa.LargeBinary(), nullable=True),
        sa.Column("sealed_pairing_code", sa.LargeBinary(), nullable=True),
        sa.Column("pairing_expires_at", sa.DateTime(), nullable=True),
        sa.Column("token_hash", sa.LargeBinary(), nullable=True),
        sa.Column("paired_at", sa.DateTime(), nullable=True),
        sa.Column("last_seen_at", sa.DateTime(), nullable=True),
        sa.Column("synced_at", sa.DateTime(), nullable=True),
        sa.Column("waiting_scans", WHOLE, nullable=False),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_devices_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_devices")),
        sa.UniqueConstraint("pairing_hash", name=op.f("uq_devices_pairing_hash")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_devices_token_hash")),
    )
    with op.batch_alter_table("devices", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_devices_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "entitlement_categories",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sort_order", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_entitlement_categories_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entitlement_categories")),
        sa.UniqueConstraint("festival_id", "name", name=op.f("uq_entitlement_categories_festival_id_name")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "entitlement_schedules",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("valid_from", sa.Date(), nullable=True),
        sa.Column("valid_to", sa.Date(), nullable=True),
        sa.Column("valid_days", sa.JSON(), nullable=True),
        sa.Column("valid_time_from", sa.Time(), nullable=True),
        sa.Column("valid_time_to", sa.Time(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_entitlement_schedules_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entitlement_schedules")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("entitlement_schedules", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_entitlement_schedules_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "groups",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("name_key", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_groups_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_groups")),
        sa.UniqueConstraint("festival_id", "kind", "name_key", name=op.f("uq_groups_festival_id_kind_name_key")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "jobs",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("lane", sa.String(32), nullable=False),
        sa.Column("payload", sa.JSON(), nullable=False),
        sa.Column("exclusive", sa.Boolean(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("run_after", sa.DateTime(), nullable=False),
        sa.Column("attempts", WHOLE, nullable=False),
        sa.Column("heartbeat_at", sa.DateTime(), nullable=True),
        sa.Column("done", WHOLE, nullable=False),
        sa.Column("total", WHOLE, nullable=False),
        sa.Column("state", sa.JSON(), nullable=True),
        sa.Column("result", sa.JSON(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("file", sa.Text(), nullable=True),
        sa.Column("file_name", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_jobs_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_jobs")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("jobs", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_jobs_festival_id"), ["festival_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_jobs_status"), ["status"], unique=False)

    op.create_table(
        "locations",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("lat", sa.Double(), nullable=True),
        sa.Column("lng", sa.Double(), nullable=True),
        sa.Column("radius_m", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_locations_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_locations")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("locations", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_locations_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "migrated_records",
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("record_id", WHOLE, nullable=False),
        sa.Column("facts", sa.JSON(), nullable=True),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_migrated_records_festival_id")),
        sa.PrimaryKeyConstraint("festival_id", "kind", "key", name=op.f("pk_migrated_records")),
    )
    op.create_table(
        "participants",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("uuid", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("first_name", sa.Text(), nullable=True),
        sa.Column("last_name", sa.Text(), nullable=True),
        sa.Column("participant_type", sa.String(32), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("phone", sa.Text(), nullable=True),
        sa.Column("affiliation", sa.Text(), nullable=True),
        sa.Column("role", sa.Text(), nullable=True),
        sa.Column("external_id", sa.Text(), nullable=True),
        sa.Column("fields", sa.JSON(), nullable=False),
        sa.Column("photo", sa.Text(), nullable=True),
        sa.Column("sort_name", sa.Text(), nullable=False),
        sa.Column("search_text", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_participants_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_participants")),
        sa.UniqueConstraint("uuid", name=op.f("uq_participants_uuid")),
    )
    with op.batch_alter_table("participants", schema=None) as batch_op:
        batch_op.create_index(
            "ix_participants_search", ["festival_id", "deleted_at", "sort_name", "id", "search_text"], unique=False
        )
        batch_op.create_index(
            "uq_participants_external_id",
            ["festival_id", "external_id"],
            unique=True,
            sqlite_where=sa.text("deleted_at IS NULL AND external_id IS NOT NULL"),
            postgresql_where=sa.text("deleted_at IS NULL AND external_id IS NOT NULL"),
        )

    op.create_table(
        "self_check_in_policies",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("mode", sa.String(32), nullable=False),
        sa.Column("eligible_set", sa.String(32), nullable=False),
        sa.Column("require_event_code", sa.Boolean(), nullable=False),
        sa.Column("require_linked_user", sa.Boolean(), nullable=False),
        sa.Column("scope_type", sa.String(32), nullable=False),
        sa.Column("scope_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_self_check_in_policies_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_self_check_in_policies")),
        sa.UniqueConstraint(
            "festival_id",
            "scope_type",
            "scope_id",
            name=op.f("uq_self_check_in_policies_festival_id_scope_type_scope_id"),
        ),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "time_slots",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("starts_at < ends_at", name=op.f("ck_time_slots_times")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_time_slots_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_time_slots")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("time_slots", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_time_slots_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "uploads",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_uploads_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_uploads")),
    )
    op.create_table(
        "webhook_endpoints",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=True),
        sa.Column("events", sa.JSON(), nullable=False),
        sa.Column("is_active", sa.Boolean(), nullable=False),
        sa.Column("off_reason", sa.String(32), nullable=True),
        sa.Column("sealed_secret", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_former_secret", sa.LargeBinary(), nullable=True),
        sa.Column("former_secret_until", sa.DateTime(), nullable=True),
        sa.Column("failing_since", sa.DateTime(), nullable=True),
        sa.Column("resting_until", sa.DateTime(), nullable=True),
        sa.Column("sender", sa.Text(), nullable=True),
        sa.Column("leased_until", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_webhook_endpoints_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_webhook_endpoints")),
    )
    with op.batch_alter_table("webhook_endpoints", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_webhook_endpoints_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "zones",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("parent_zone_id", WHOLE, nullable=True),
        sa.Column("capacity", WHOLE, nullable=True),
        sa.Column("overnight", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.CheckConstraint("capacity >= 0", name=op.f("ck_zones_capacity")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_zones_festival_id")),
        sa.ForeignKeyConstraint(["parent_zone_id"], ["zones.id"], name=op.f("fk_zones_parent_zone_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_zones")),
    )
    with op.batch_alter_table("zones", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_zones_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "account_invitations",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_account_invitations_festival_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_account_invitations_participant_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_account_invitations")),
        sa.UniqueConstraint("participant_id", name=op.f("uq_account_invitations_participant_id")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_account_invitations_token_hash")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "account_links",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("user_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_account_links_participant_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_account_links_user_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("participant_id", name=op.f("pk_account_links")),
    )
    with op.batch_alter_table("account_links", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_account_links_user_id"), ["user_id"], unique=False)

    op.create_table(
        "allocation_applicants",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.Column("wishes", sa.JSON(), nullable=False),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_allocation_applicants_festival_id")),
        sa.ForeignKeyConstraint(
            ["group_id"], ["groups.id"], name=op.f("fk_allocation_applicants_group_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_allocation_applicants")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("allocation_applicants", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_allocation_applicants_festival_id"), ["festival_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_allocation_applicants_group_id"), ["group_id"], unique=False)

    op.create_table(
        "allocation_links",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.Column("changes_until", sa.DateTime(), nullable=True),
        sa.Column("max_people", WHOLE, nullable=True),
        sa.Column("requires_approval", sa.Boolean(), nullable=False),
        sa.Column("ask", sa.Text(), nullable=True),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_allocation_links_festival_id")),
        sa.ForeignKeyConstraint(
            ["group_id"], ["groups.id"], name=op.f("fk_allocation_links_group_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_allocation_links")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_allocation_links_token_hash")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("allocation_links", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_allocation_links_group_id"), ["group_id"], unique=False)

    op.create_table(
        "allocation_newcomers",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["group_id"], ["groups.id"], name=op.f("fk_allocation_newcomers_group_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_allocation_newcomers_participant_id")
        ),
        sa.PrimaryKeyConstraint("participant_id", name=op.f("pk_allocation_newcomers")),
    )
    with op.batch_alter_table("allocation_newcomers", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_allocation_newcomers_group_id"), ["group_id"], unique=False)

    op.create_table(
        "availabilities",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_availabilities_participant_id")),
        sa.PrimaryKeyConstraint("participant_id", "starts_at", name=op.f("pk_availabilities")),
    )
    op.create_table(
        "checkpoints",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("checkpoint_type", sa.String(32), nullable=False),
        sa.Column("zone_id", WHOLE, nullable=True),
        sa.Column("config", sa.JSON(), nullable=False),
        sa.Column("is_desk", sa.Boolean(), nullable=False),
        sa.Column("link_hash", sa.LargeBinary(), nullable=True),
        sa.Column("sealed_link", sa.LargeBinary(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_checkpoints_festival_id")),
        sa.ForeignKeyConstraint(["zone_id"], ["zones.id"], name=op.f("fk_checkpoints_zone_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_checkpoints")),
        sa.UniqueConstraint("link_hash", name=op.f("uq_checkpoints_link_hash")),
    )
    with op.batch_alter_table("checkpoints", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_checkpoints_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "credentials",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("credential_type", sa.String(32), nullable=False),
        sa.Column("code_hash", sa.LargeBinary(), nullable=True),
        sa.Column("sealed_code", sa.LargeBinary(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("status_reason", sa.Text(), nullable=True),
        sa.Column("expires_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_credentials_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_credentials_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_credentials")),
        sa.UniqueConstraint("code_hash", "festival_id", name=op.f("uq_credentials_code_hash_festival_id")),
    )
    with op.batch_alter_table("credentials", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_credentials_participant_id"), ["participant_id"], unique=False)

    op.create_table(
        "dismissed_duplicates",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("other_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["other_id"], ["participants.id"], name=op.f("fk_dismissed_duplicates_other_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_dismissed_duplicates_participant_id")
        ),
        sa.PrimaryKeyConstraint("participant_id", "other_id", name=op.f("pk_dismissed_duplicates")),
    )
    op.create_table(
        "entitlement_items",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("item_type", sa.String(32), nullable=False),
        sa.Column("entitlement_category_id", WHOLE, nullable=True),
        sa.Column("per_day", sa.Boolean(), nullable=False),
        sa.Column("total_inventory", WHOLE, nullable=True),
        sa.Column("price", sa.Double(), nullable=True),
        sa.Column("description", sa.Text(), nullable=True),
        sa.Column("taken", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.CheckConstraint("total_inventory >= 0", name=op.f("ck_entitlement_items_inventory")),
        sa.ForeignKeyConstraint(
            ["entitlement_category_id"],
            ["entitlement_categories.id"],
            name=op.f("fk_entitlement_items_entitlement_category_id"),
            ondelete="SET NULL",
        ),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_entitlement_items_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entitlement_items")),
    )
    with op.batch_alter_table("entitlement_items", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_entitlement_items_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "forms",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("introduction", sa.Text(), nullable=True),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("visibility", sa.String(32), nullable=False),
        sa.Column("deadline", sa.DateTime(), nullable=True),
        sa.Column("capacity", WHOLE, nullable=True),
        sa.Column("waitlist", sa.Boolean(), nullable=False),
        sa.Column("auto_accept", sa.Boolean(), nullable=False),
        sa.Column("participant_type", sa.String(32), nullable=False),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.Column("questions", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_forms_festival_id")),
        sa.ForeignKeyConstraint(["group_id"], ["groups.id"], name=op.f("fk_forms_group_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_forms")),
        sa.UniqueConstraint("slug", name=op.f("uq_forms_slug")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("forms", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_forms_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "group_contacts",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("phone", sa.Text(), nullable=True),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_group_contacts_festival_id")),
        sa.ForeignKeyConstraint(
            ["group_id"], ["groups.id"], name=op.f("fk_group_contacts_group_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_group_contacts")),
        sa.UniqueConstraint("festival_id", "group_id", name=op.f("uq_group_contacts_festival_id_group_id")),
    )
    with op.batch_alter_table("group_contacts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_group_contacts_group_id"), ["group_id"], unique=False)

    op.create_table(
        "group_members",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["group_id"], ["groups.id"], name=op.f("fk_group_members_group_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_group_members_participant_id")),
        sa.PrimaryKeyConstraint("participant_id", "group_id", name=op.f("pk_group_members")),
    )
    with op.batch_alter_table("group_members", schema=None) as batch_op:
        batch_op.create_index("ix_group_members_group_id", ["group_id", "participant_id"], unique=False)

    op.create_table(
        "mails",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=True),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("sealed_letter", sa.LargeBinary(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("attempts", WHOLE, nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("sent_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_mails_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_mails_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_mails")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("mails", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_mails_festival_id"), ["festival_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_mails_participant_id"), ["participant_id"], unique=False)

    op.create_table(
        "pass_links",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_pass_links_participant_id")),
        sa.PrimaryKeyConstraint("participant_id", name=op.f("pk_pass_links")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_pass_links_token_hash")),
    )
    op.create_table(
        "positions",
        sa.Column("participant_id", WHOLE, autoincrement=False, nullable=False),
        sa.Column("zone_id", WHOLE, nullable=True),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_positions_participant_id")),
        sa.ForeignKeyConstraint(["zone_id"], ["zones.id"], name=op.f("fk_positions_zone_id")),
        sa.PrimaryKeyConstraint("participant_id", name=op.f("pk_positions")),
    )
    op.create_table(
        "printed_badges",
        sa.Column("participant_id", WHOLE, autoincrement=False, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("printed_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_printed_badges_participant_id")),
        sa.PrimaryKeyConstraint("participant_id", name=op.f("pk_printed_badges")),
    )
    op.create_table(
        "section_preferences",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("section_id", WHOLE, nullable=False),
        sa.Column("priority", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_section_preferences_participant_id")
        ),
        sa.ForeignKeyConstraint(
            ["section_id"], ["groups.id"], name=op.f("fk_section_preferences_section_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("participant_id", "section_id", name=op.f("pk_section_preferences")),
    )
    with op.batch_alter_table("section_preferences", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_section_preferences_section_id"), ["section_id"], unique=False)

    op.create_table(
        "section_terms",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("section_id", WHOLE, nullable=False),
        sa.Column("claiming", sa.String(32), nullable=False),
        sa.Column("needs_approval", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_section_terms_festival_id")),
        sa.ForeignKeyConstraint(
            ["section_id"], ["groups.id"], name=op.f("fk_section_terms_section_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_section_terms")),
        sa.UniqueConstraint("section_id", name=op.f("uq_section_terms_section_id")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("section_terms", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_section_terms_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "self_check_in_overrides",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("access", sa.String(32), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("scope_type", sa.String(32), nullable=False),
        sa.Column("scope_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_self_check_in_overrides_festival_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_self_check_in_overrides_participant_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_self_check_in_overrides")),
        sa.UniqueConstraint(
            "participant_id",
            "scope_type",
            "scope_id",
            name=op.f("uq_self_check_in_overrides_participant_id_scope_type_scope_id"),
        ),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "shifts",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("section_id", WHOLE, nullable=False),
        sa.Column("location_id", WHOLE, nullable=True),
        sa.Column("time_slot_id", WHOLE, nullable=True),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=False),
        sa.Column("report_at", sa.DateTime(), nullable=True),
        sa.Column("slots_total", WHOLE, nullable=True),
        sa.Column("slots_open_for_claiming", WHOLE, nullable=True),
        sa.Column("allow_overlap", sa.Boolean(), nullable=False),
        sa.Column("description", sa.Text(), nullable=True),
        sa.Column("instructions", sa.Text(), nullable=True),
        sa.Column("coordinator_notes", sa.Text(), nullable=True),
        sa.Column("check_in_code", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("slots_total >= 0", name=op.f("ck_shifts_slots")),
        sa.CheckConstraint("starts_at < ends_at", name=op.f("ck_shifts_times")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_shifts_festival_id")),
        sa.ForeignKeyConstraint(["location_id"], ["locations.id"], name=op.f("fk_shifts_location_id")),
        sa.ForeignKeyConstraint(["section_id"], ["groups.id"], name=op.f("fk_shifts_section_id")),
        sa.ForeignKeyConstraint(
            ["time_slot_id"], ["time_slots.id"], name=op.f("fk_shifts_time_slot_id"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shifts")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("shifts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_shifts_festival_id_starts_at"), ["festival_id", "starts_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_shifts_section_id"), ["section_id"], unique=False)

    op.create_table(
        "webhook_deliveries",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("endpoint_id", WHOLE, nullable=False),
        sa.Column("message_id", sa.Text(), nullable=False),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("next_attempt_at", sa.DateTime(), nullable=True),
        sa.Column("failures", WHOLE, nullable=False),
        sa.Column("attempts", sa.JSON(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["endpoint_id"], ["webhook_endpoints.id"], name=op.f("fk_webhook_deliveries_endpoint_id")
        ),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_webhook_deliveries_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_webhook_deliveries")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("webhook_deliveries", schema=None) as batch_op:
        batch_op.create_index(
            "ix_webhook_deliveries_due",
            ["endpoint_id", "next_attempt_at", "id"],
            unique=False,
            sqlite_where=sa.text("next_attempt_at IS NOT NULL"),
            postgresql_where=sa.text("next_attempt_at IS NOT NULL"),
        )
        batch_op.create_index(batch_op.f("ix_webhook_deliveries_endpoint_id_id"), ["endpoint_id", "id"], unique=False)

    op.create_table(
        "zone_corrections",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("zone_id", WHOLE, nullable=False),
        sa.Column("user_id", WHOLE, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("count_before", WHOLE, nullable=False),
        sa.Column("count", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_zone_corrections_festival_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_zone_corrections_user_id")),
        sa.ForeignKeyConstraint(["zone_id"], ["zones.id"], name=op.f("fk_zone_corrections_zone_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_zone_corrections")),
    )
    with op.batch_alter_table("zone_corrections", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_zone_corrections_zone_id"), ["zone_id"], unique=False)

    op.create_table(
        "zone_tallies",
        sa.Column("zone_id", WHOLE, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("people", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["zone_id"], ["zones.id"], name=op.f("fk_zone_tallies_zone_id")),
        sa.PrimaryKeyConstraint("zone_id", "day", name=op.f("pk_zone_tallies")),
    )
    op.create_table(
        "allocation_link_changes",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("link_id", WHOLE, nullable=False),
        sa.Column("deed", sa.String(32), nullable=False),
        sa.Column("person", sa.Text(), nullable=False),
        sa.Column("detail", sa.Text(), nullable=True),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_allocation_link_changes_festival_id")),
        sa.ForeignKeyConstraint(
            ["group_id"], ["groups.id"], name=op.f("fk_allocation_link_changes_group_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["link_id"], ["allocation_links.id"], name=op.f("fk_allocation_link_changes_link_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_allocation_link_changes")),
    )
    with op.batch_alter_table("allocation_link_changes", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_allocation_link_changes_group_id"), ["group_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_allocation_link_changes_link_id"), ["link_id"], unique=False)

    op.create_table(
        "allocations",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.Column("quantity", WHOLE, nullable=False),
        sa.Column("entitlement_schedule_id", WHOLE, nullable=True),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("quantity >= 0", name=op.f("ck_allocations_quantity")),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"], ["entitlement_items.id"], name=op.f("fk_allocations_entitlement_item_id")
        ),
        sa.ForeignKeyConstraint(
            ["entitlement_schedule_id"],
            ["entitlement_schedules.id"],
            name=op.f("fk_allocations_entitlement_schedule_id"),
        ),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_allocations_festival_id")),
        sa.ForeignKeyConstraint(["group_id"], ["groups.id"], name=op.f("fk_allocations_group_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_allocations")),
        sa.UniqueConstraint(
            "festival_id",
            "group_id",
            "entitlement_item_id",
            name=op.f("uq_allocations_festival_id_group_id_entitlement_item_id"),
        ),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("allocations", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_allocations_group_id"), ["group_id"], unique=False)

    op.create_table(
        "checkpoint_items",
        sa.Column("checkpoint_id", WHOLE, nullable=False),
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(["checkpoint_id"], ["checkpoints.id"], name=op.f("fk_checkpoint_items_checkpoint_id")),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"], ["entitlement_items.id"], name=op.f("fk_checkpoint_items_entitlement_item_id")
        ),
        sa.PrimaryKeyConstraint("checkpoint_id", "entitlement_item_id", name=op.f("pk_checkpoint_items")),
    )
    op.create_table(
        "entitlement_item_zones",
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.Column("zone_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"],
            ["entitlement_items.id"],
            name=op.f("fk_entitlement_item_zones_entitlement_item_id"),
        ),
        sa.ForeignKeyConstraint(["zone_id"], ["zones.id"], name=op.f("fk_entitlement_item_zones_zone_id")),
        sa.PrimaryKeyConstraint("entitlement_item_id", "zone_id", name=op.f("pk_entitlement_item_zones")),
    )
    op.create_table(
        "entitlement_rules",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.Column("quantity", WHOLE, nullable=True),
        sa.Column("per_day", sa.Boolean(), nullable=False),
        sa.Column("priority", WHOLE, nullable=False),
        sa.Column("stacking_behavior", sa.String(32), nullable=False),
        sa.Column("entitlement_schedule_id", WHOLE, nullable=True),
        sa.Column("is_active", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.CheckConstraint("quantity > 0", name=op.f("ck_entitlement_rules_quantity")),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"], ["entitlement_items.id"], name=op.f("fk_entitlement_rules_entitlement_item_id")
        ),
        sa.ForeignKeyConstraint(
            ["entitlement_schedule_id"],
            ["entitlement_schedules.id"],
            name=op.f("fk_entitlement_rules_entitlement_schedule_id"),
        ),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_entitlement_rules_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entitlement_rules")),
    )
    with op.batch_alter_table("entitlement_rules", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_entitlement_rules_festival_id"), ["festival_id"], unique=False)

    op.create_table(
        "form_invitations",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("message", sa.Text(), nullable=True),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("form_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_form_invitations_festival_id")),
        sa.ForeignKeyConstraint(
            ["form_id"], ["forms.id"], name=op.f("fk_form_invitations_form_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_form_invitations")),
        sa.UniqueConstraint("form_id", "email", name=op.f("uq_form_invitations_form_id_email")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_form_invitations_token_hash")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("form_invitations", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_form_invitations_form_id"), ["form_id"], unique=False)

    op.create_table(
        "form_tiers",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("places", WHOLE, nullable=True),
        sa.Column("opens_at", sa.DateTime(), nullable=True),
        sa.Column("closes_at", sa.DateTime(), nullable=True),
        sa.Column("form_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_form_tiers_festival_id")),
        sa.ForeignKeyConstraint(["form_id"], ["forms.id"], name=op.f("fk_form_tiers_form_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_form_tiers")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("form_tiers", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_form_tiers_form_id"), ["form_id"], unique=False)

    op.create_table(
        "members",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("organisation_id", WHOLE, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("message", sa.Text(), nullable=True),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("form_id", WHOLE, nullable=True),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["form_id"], ["forms.id"], name=op.f("fk_members_form_id"), ondelete="SET NULL"),
        sa.ForeignKeyConstraint(["organisation_id"], ["organisations.id"], name=op.f("fk_members_organisation_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_members")),
        sa.UniqueConstraint("organisation_id", "email", name=op.f("uq_members_organisation_id_email")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_members_token_hash")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "questionnaires",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("introduction", sa.Text(), nullable=True),
        sa.Column("scoring", sa.String(32), nullable=False),
        sa.Column("pass_mark", WHOLE, nullable=False),
        sa.Column("max_attempts", WHOLE, nullable=False),
        sa.Column("questions", sa.JSON(), nullable=False),
        sa.Column("form_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_questionnaires_festival_id")),
        sa.ForeignKeyConstraint(["form_id"], ["forms.id"], name=op.f("fk_questionnaires_form_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_questionnaires")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("questionnaires", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_questionnaires_form_id"), ["form_id"], unique=False)

    op.create_table(
        "scans",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("checkpoint_id", WHOLE, nullable=False),
        sa.Column("zone_id", WHOLE, nullable=True),
        sa.Column("credential_id", WHOLE, nullable=True),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("user_id", WHOLE, nullable=True),
        sa.Column("paired_device_id", WHOLE, nullable=True),
        sa.Column("device_id", sa.Text(), nullable=True),
        sa.Column("by_link", sa.Boolean(), nullable=False),
        sa.Column("by_name", sa.Boolean(), nullable=False),
        sa.Column("offline", sa.Boolean(), nullable=False),
        sa.Column("conflict", sa.Boolean(), nullable=False),
        sa.Column("nonce", sa.Text(), nullable=True),
        sa.Column("scan_type", sa.String(32), nullable=False),
        sa.Column("result", sa.String(32), nullable=False),
        sa.Column("reason", sa.String(32), nullable=True),
        sa.Column("colour", sa.String(32), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("items", sa.JSON(), nullable=False),
        sa.Column("scanned_at", sa.DateTime(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("recorded_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["checkpoint_id"], ["checkpoints.id"], name=op.f("fk_scans_checkpoint_id")),
        sa.ForeignKeyConstraint(["credential_id"], ["credentials.id"], name=op.f("fk_scans_credential_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_scans_festival_id")),
        sa.ForeignKeyConstraint(["paired_device_id"], ["devices.id"], name=op.f("fk_scans_paired_device_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_scans_participant_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_scans_user_id")),
        sa.ForeignKeyConstraint(["zone_id"], ["zones.id"], name=op.f("fk_scans_zone_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_scans")),
    )
    with op.batch_alter_table("scans", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_scans_checkpoint_id_scanned_at"), ["checkpoint_id", "scanned_at"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_scans_festival_id_scanned_at"), ["festival_id", "scanned_at"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_scans_participant_id_scanned_at"), ["participant_id", "scanned_at"], unique=False
        )
        batch_op.create_index(
            "uq_scans_nonce",
            ["festival_id", "nonce"],
            unique=True,
            sqlite_where=sa.text("nonce IS NOT NULL"),
            postgresql_where=sa.text("nonce IS NOT NULL"),
        )

    op.create_table(
        "self_check_in_attempts",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("reason", sa.String(32), nullable=True),
        sa.Column("distance_m", WHOLE, nullable=True),
        sa.Column("shift_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_self_check_in_attempts_festival_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_self_check_in_attempts_participant_id")
        ),
        sa.ForeignKeyConstraint(
            ["shift_id"], ["shifts.id"], name=op.f("fk_self_check_in_attempts_shift_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_self_check_in_attempts")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("self_check_in_attempts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_self_check_in_attempts_participant_id"), ["participant_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_self_check_in_attempts_shift_id"), ["shift_id"], unique=False)

    op.create_table(
        "shift_absences",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("reason", sa.String(32), nullable=False),
        sa.Column("note", sa.Text(), nullable=True),
        sa.Column("shift_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_shift_absences_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_shift_absences_participant_id")),
        sa.ForeignKeyConstraint(
            ["shift_id"], ["shifts.id"], name=op.f("fk_shift_absences_shift_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shift_absences")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("shift_absences", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_shift_absences_participant_id"), ["participant_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_shift_absences_shift_id"), ["shift_id"], unique=False)

    op.create_table(
        "shift_assignments",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("shift_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("claimed", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_shift_assignments_festival_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_shift_assignments_participant_id")
        ),
        sa.ForeignKeyConstraint(
            ["shift_id"], ["shifts.id"], name=op.f("fk_shift_assignments_shift_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shift_assignments")),
        sa.UniqueConstraint("shift_id", "participant_id", name=op.f("uq_shift_assignments_shift_id_participant_id")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("shift_assignments", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_shift_assignments_participant_id_status_shift_id"),
            ["participant_id", "status", "shift_id"],
            unique=False,
        )
        batch_op.create_index(batch_op.f("ix_shift_assignments_shift_id_status"), ["shift_id", "status"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_shift_assignments_status_festival_id"),
            ["status", "festival_id"],
            unique=False,
            sqlite_where=sa.text("status = 'pending_approval'"),
            postgresql_where=sa.text("status = 'pending_approval'"),
        )

    op.create_table(
        "shift_attendance",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("method", sa.String(32), nullable=False),
        sa.Column("checked_in_at", sa.DateTime(), nullable=False),
        sa.Column("checked_out_at", sa.DateTime(), nullable=True),
        sa.Column("minutes_worked", WHOLE, nullable=True),
        sa.Column("distance_m", WHOLE, nullable=True),
        sa.Column("shift_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_shift_attendance_festival_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_shift_attendance_participant_id")
        ),
        sa.ForeignKeyConstraint(
            ["shift_id"], ["shifts.id"], name=op.f("fk_shift_attendance_shift_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shift_attendance")),
        sa.UniqueConstraint("shift_id", "participant_id", name=op.f("uq_shift_attendance_shift_id_participant_id")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("shift_attendance", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_shift_attendance_participant_id"), ["participant_id"], unique=False)

    op.create_table(
        "shift_swaps",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("asked", sa.Text(), nullable=False),
        sa.Column("colleague_id", WHOLE, nullable=True),
        sa.Column("return_shift_id", WHOLE, nullable=True),
        sa.Column("message", sa.Text(), nullable=True),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("shift_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["colleague_id"], ["participants.id"], name=op.f("fk_shift_swaps_colleague_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_shift_swaps_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_shift_swaps_participant_id")),
        sa.ForeignKeyConstraint(
            ["return_shift_id"], ["shifts.id"], name=op.f("fk_shift_swaps_return_shift_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["shift_id"], ["shifts.id"], name=op.f("fk_shift_swaps_shift_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shift_swaps")),
        sa.UniqueConstraint("shift_id", "participant_id", name=op.f("uq_shift_swaps_shift_id_participant_id")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("shift_swaps", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_shift_swaps_colleague_id"), ["colleague_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_shift_swaps_participant_id"), ["participant_id"], unique=False)

    op.create_table(
        "shift_waitlist",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("held_until", sa.DateTime(), nullable=True),
        sa.Column("shift_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_shift_waitlist_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_shift_waitlist_participant_id")),
        sa.ForeignKeyConstraint(
            ["shift_id"], ["shifts.id"], name=op.f("fk_shift_waitlist_shift_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shift_waitlist")),
        sa.UniqueConstraint("shift_id", "participant_id", name=op.f("uq_shift_waitlist_shift_id_participant_id")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("shift_waitlist", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_shift_waitlist_participant_id"), ["participant_id"], unique=False)

    op.create_table(
        "zone_counted_out",
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("correction_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["correction_id"], ["zone_corrections.id"], name=op.f("fk_zone_counted_out_correction_id")
        ),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_zone_counted_out_participant_id")
        ),
        sa.PrimaryKeyConstraint("participant_id", "correction_id", name=op.f("pk_zone_counted_out")),
    )
    op.create_table(
        "entitlement_rule_criteria",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("entitlement_rule_id", WHOLE, nullable=False),
        sa.Column("criteria_type", sa.String(32), nullable=False),
        sa.Column("criteria_model_id", WHOLE, nullable=True),
        sa.Column("min_shift_hours", sa.Double(), nullable=True),
        sa.Column("max_shift_hours", sa.Double(), nullable=True),
        sa.Column("every_hours", sa.Double(), nullable=True),
        sa.Column("negate", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["criteria_model_id"], ["groups.id"], name=op.f("fk_entitlement_rule_criteria_criteria_model_id")
        ),
        sa.ForeignKeyConstraint(
            ["entitlement_rule_id"],
            ["entitlement_rules.id"],
            name=op.f("fk_entitlement_rule_criteria_entitlement_rule_id"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entitlement_rule_criteria")),
    )
    with op.batch_alter_table("entitlement_rule_criteria", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_entitlement_rule_criteria_criteria_model_id"), ["criteria_model_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_entitlement_rule_criteria_entitlement_rule_id"), ["entitlement_rule_id"], unique=False
        )

    op.create_table(
        "entitlements",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.Column("entitlement_rule_id", WHOLE, nullable=True),
        sa.Column("quantity", WHOLE, nullable=True),
        sa.Column("per_day", sa.Boolean(), nullable=False),
        sa.Column("quantity_by_day", sa.JSON(), nullable=True),
        sa.Column("entitlement_schedule_id", WHOLE, nullable=True),
        sa.Column("valid_from", sa.DateTime(), nullable=True),
        sa.Column("valid_to", sa.DateTime(), nullable=True),
        sa.Column("rule_overridden", sa.Boolean(), nullable=False),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.CheckConstraint("quantity > 0", name=op.f("ck_entitlements_quantity")),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"], ["entitlement_items.id"], name=op.f("fk_entitlements_entitlement_item_id")
        ),
        sa.ForeignKeyConstraint(
            ["entitlement_rule_id"], ["entitlement_rules.id"], name=op.f("fk_entitlements_entitlement_rule_id")
        ),
        sa.ForeignKeyConstraint(
            ["entitlement_schedule_id"],
            ["entitlement_schedules.id"],
            name=op.f("fk_entitlements_entitlement_schedule_id"),
            ondelete="SET NULL",
        ),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_entitlements_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_entitlements_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entitlements")),
        sa.UniqueConstraint(
            "participant_id",
            "entitlement_item_id",
            "entitlement_rule_id",
            name=op.f("uq_entitlements_participant_id_entitlement_item_id_entitlement_rule_id"),
        ),
    )
    with op.batch_alter_table("entitlements", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_entitlements_entitlement_item_id_revoked_at_participant_id_entitlement_rule_id"),
            ["entitlement_item_id", "revoked_at", "participant_id", "entitlement_rule_id"],
            unique=False,
        )

    op.create_table(
        "form_responses",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=True),
        sa.Column("answers", sa.JSON(), nullable=False),
        sa.Column("photo", sa.Text(), nullable=True),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("applied_at", sa.DateTime(), nullable=False),
        sa.Column("offered_until", sa.DateTime(), nullable=True),
        sa.Column("tier_id", WHOLE, nullable=True),
        sa.Column("proved", sa.Boolean(), nullable=False),
        sa.Column("browser", sa.Text(), nullable=True),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("made_participant", sa.Boolean(), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("form_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_form_responses_festival_id")),
        sa.ForeignKeyConstraint(["form_id"], ["forms.id"], name=op.f("fk_form_responses_form_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_form_responses_participant_id")),
        sa.ForeignKeyConstraint(
            ["tier_id"], ["form_tiers.id"], name=op.f("fk_form_responses_tier_id"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_form_responses")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_form_responses_token_hash")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("form_responses", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_form_responses_email"), ["email"], unique=False)
        batch_op.create_index(batch_op.f("ix_form_responses_form_id"), ["form_id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_form_responses_form_id_status_tier_id"), ["form_id", "status", "tier_id"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_form_responses_participant_id"), ["participant_id"], unique=False)
        batch_op.create_index(
            "uq_form_responses_email",
            ["form_id", "email"],
            unique=True,
            sqlite_where=sa.text("status != 'unconfirmed'"),
            postgresql_where=sa.text("status != 'unconfirmed'"),
        )

    op.create_table(
        "questionnaire_submissions",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("questionnaire_id", WHOLE, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("proved", sa.Boolean(), nullable=False),
        sa.Column("answers", sa.JSON(), nullable=False),
        sa.Column("score", WHOLE, nullable=True),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["festival_id"], ["festivals.id"], name=op.f("fk_questionnaire_submissions_festival_id")
        ),
        sa.ForeignKeyConstraint(
            ["questionnaire_id"],
            ["questionnaires.id"],
            name=op.f("fk_questionnaire_submissions_questionnaire_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_questionnaire_submissions")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_questionnaire_submissions_token_hash")),
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("questionnaire_submissions", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_questionnaire_submissions_questionnaire_id_email"),
            ["questionnaire_id", "email"],
            unique=False,
        )

    op.create_table(
        "scan_conflicts",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("scan_id", WHOLE, nullable=False),
        sa.Column("other_scan_id", WHOLE, nullable=True),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("message", sa.Text(), nullable=False),
        sa.Column("seen_at", sa.DateTime(), nullable=True),
        sa.Column("seen_by_id", WHOLE, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_scan_conflicts_festival_id")),
        sa.ForeignKeyConstraint(["other_scan_id"], ["scans.id"], name=op.f("fk_scan_conflicts_other_scan_id")),
        sa.ForeignKeyConstraint(["scan_id"], ["scans.id"], name=op.f("fk_scan_conflicts_scan_id")),
        sa.ForeignKeyConstraint(["seen_by_id"], ["users.id"], name=op.f("fk_scan_conflicts_seen_by_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_scan_conflicts")),
    )
    with op.batch_alter_table("scan_conflicts", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_scan_conflicts_festival_id_seen_at"), ["festival_id", "seen_at"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_scan_conflicts_scan_id"), ["scan_id"], unique=False)

    op.create_table(
        "scan_undos",
        sa.Column("scan_id", WHOLE, autoincrement=False, nullable=False),
        sa.Column("user_id", WHOLE, nullable=True),
        sa.Column("paired_device_id", WHOLE, nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("undone_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["paired_device_id"], ["devices.id"], name=op.f("fk_scan_undos_paired_device_id")),
        sa.ForeignKeyConstraint(["scan_id"], ["scans.id"], name=op.f("fk_scan_undos_scan_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_scan_undos_user_id")),
        sa.PrimaryKeyConstraint("scan_id", name=op.f("pk_scan_undos")),
    )
    op.create_table(
        "allocation_gifts",
        sa.Column("entitlement_id", WHOLE, nullable=False),
        sa.Column("allocation_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["allocation_id"], ["allocations.id"], name=op.f("fk_allocation_gifts_allocation_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["entitlement_id"], ["entitlements.id"], name=op.f("fk_allocation_gifts_entitlement_id")
        ),
        sa.PrimaryKeyConstraint("entitlement_id", name=op.f("pk_allocation_gifts")),
    )
    with op.batch_alter_table("allocation_gifts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_allocation_gifts_allocation_id"), ["allocation_id"], unique=False)

    op.create_table(
        "entitlement_transactions",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("entitlement_item_id", WHOLE, nullable=False),
        sa.Column("entitlement_id", WHOLE, nullable=True),
        sa.Column("scan_id", WHOLE, nullable=True),
        sa.Column("reverses_id", WHOLE, nullable=True),
        sa.Column("modifier", sa.SmallInteger(), nullable=False),
        sa.Column("timestamp", sa.DateTime(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("place", sa.Text(), nullable=True),
        sa.Column("notes", sa.Text(), nullable=True),
        sa.CheckConstraint("modifier BETWEEN -1 AND 1", name=op.f("ck_entitlement_transactions_modifier")),
        sa.ForeignKeyConstraint(
            ["entitlement_id"], ["entitlements.id"], name=op.f("fk_entitlement_transactions_entitlement_id")
        ),
        sa.ForeignKeyConstraint(
            ["entitlement_item_id"],
            ["entitlement_items.id"],
            name=op.f("fk_entitlement_transactions_entitlement_item_id"),
        ),
        sa.ForeignKeyConstraint(
            ["festival_id"], ["festivals.id"], name=op.f("fk_entitlement_transactions_festival_id")
        ),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_entitlement_transactions_participant_id")
        ),
        sa.ForeignKeyConstraint(
            ["reverses_id"], ["entitlement_transactions.id"], name=op.f("fk_entitlement_transactions_reverses_id")
        ),
        sa.ForeignKeyConstraint(["scan_id"], ["scans.id"], name=op.f("fk_entitlement_transactions_scan_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_entitlement_transactions")),
    )
    with op.batch_alter_table("entitlement_transactions", schema=None) as batch_op:
        batch_op.create_index(
            batch_op.f("ix_entitlement_transactions_entitlement_item_id_day_modifier"),
            ["entitlement_item_id", "day", "modifier"],
            unique=False,
            sqlite_where=sa.text("modifier != 0"),
            postgresql_where=sa.text("modifier != 0"),
        )
        batch_op.create_index(
            batch_op.f("ix_entitlement_transactions_participant_id_modifier"),
            ["participant_id", "modifier"],
            unique=False,
        )
        batch_op.create_index(batch_op.f("ix_entitlement_transactions_scan_id"), ["scan_id"], unique=False)
        batch_op.create_index(
            "uq_entitlement_transactions_reverses_id",
            ["reverses_id"],
            unique=True,
            sqlite_where=sa.text("reverses_id IS NOT NULL"),
            postgresql_where=sa.text("reverses_id IS NOT NULL"),
        )
    _forbid_changes("scans")
    _forbid_changes("entitlement_transactions")
    _forbid_changes("scan_undos")
    _note_changes()


def _forbid_changes(table: str) -> None:
    refusal = f"'{table} is append-only'"
    if op.get_bind().dialect.name == "sqlite":
        for change in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} "
                f"BEGIN SELECT RAISE(ABORT, {refusal}); END"
            )
    else:
        body = f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = {refusal}; END"
        op.execute(f"CREATE FUNCTION {table}_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
        op.execute(
            f"CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            f"FOR EACH STATEMENT EXECUTE FUNCTION {table}_refuse()"
        )


# Table, the column that names the participant, topic, events, and which rows count.
_WATCHED = [
    ("participants", "id", 0, ("INSERT", "UPDATE"), "TRUE"),
    ("credentials", "participant_id", 0, ("INSERT", "UPDATE", "DELETE"), "TRUE"),
    ("entitlements", "participant_id", 0, ("INSERT", "UPDATE", "DELETE"), "TRUE"),
    ("entitlement_transactions", "participant_id", 1, ("INSERT",), "NEW.modifier <> 0"),
    ("positions", "participant_id", 2, ("INSERT", "UPDATE", "DELETE"), "TRUE"),
]


def _note_changes() -> None:
    """Fills `participant_changes`, from which offline bundles are refreshed."""
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    writer = "NULL" if is_sqlite else "CAST(CAST(pg_current_xact_id() AS text) AS bigint)"
    for table, column, topic, events, condition in _WATCHED:
        note = "INSERT INTO participant_changes (participant_id, topic, writer) SELECT"
        new, old = (f"{note} {row}.{column}, {topic}, {writer}" for row in ("NEW", "OLD"))
        bodies = {
            "INSERT": f"{new};",
            "UPDATE": f"{new}; {old} WHERE OLD.{column} <> NEW.{column};",
            "DELETE": f"{old};",
        }
        for event in events:
            name, body = f"{table}_note_{event.lower()}", bodies[event]
            trigger = f"CREATE TRIGGER {name} AFTER {event} ON {table} FOR EACH ROW WHEN ({condition})"
            if is_sqlite:
                op.execute(f"{trigger} BEGIN {body} END")
            else:
                function = f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql"
                op.execute(f"{function} AS $$ BEGIN {body} RETURN NULL; END $$")
                op.execute(f"{trigger} EXECUTE FUNCTION {name}()")
