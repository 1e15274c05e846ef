"""Add extra fields, days on site, sub-events, requirements, catering, messages, briefings and wallet passes."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

WHOLE = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    _add_tables()
    _add_columns()
    _add_indexes()
    _let_gifts_follow_days()
    _fill_crowd_types()
    _note_changed_requirements()
    _mark_links_as_sent()
    _keep_forms_for_volunteers()


def _add_tables() -> None:
    op.create_table(
        "push_keys",
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("sealed_key", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("purpose", name=op.f("pk_push_keys")),
    )
    op.create_table(
        "question_templates",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("organisation_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("questions", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["organisation_id"], ["organisations.id"], name=op.f("fk_question_templates_organisation_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_question_templates")),
        sa.UniqueConstraint("organisation_id", "name", name=op.f("uq_question_templates_organisation_id_name")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "briefings",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("blocks", sa.JSON(), nullable=False),
        sa.Column("audience", sa.JSON(), nullable=True),
        sa.Column("send_from", sa.DateTime(), nullable=True),
        sa.Column("send_until", sa.DateTime(), nullable=True),
        sa.Column("started_at", sa.DateTime(), nullable=True),
        sa.Column("is_paused", sa.Boolean(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=True),
        sa.Column("language", sa.Text(), nullable=True),
        sa.Column("document_ids", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_briefings_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_briefings")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_briefings_festival_id"), "briefings", ["festival_id"])
    op.create_table(
        "catering_links",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_catering_links_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_catering_links")),
        sa.UniqueConstraint("festival_id", name=op.f("uq_catering_links_festival_id")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_catering_links_token_hash")),
    )
    op.create_table(
        "catering_orders",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("total", WHOLE, nullable=False),
        sa.Column("sittings", sa.JSON(), nullable=False),
        sa.Column("confirmed_by_id", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["confirmed_by_id"], ["users.id"], name=op.f("fk_catering_orders_confirmed_by_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_catering_orders_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_catering_orders")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_catering_orders_festival_id_day"), "catering_orders", ["festival_id", "day"])
    op.create_table(
        "catering_settings",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("diet_field", sa.Text(), nullable=True),
        sa.Column("allergy_field", sa.Text(), nullable=True),
        sa.Column("left_out_item_ids", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_catering_settings_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_catering_settings")),
        sa.UniqueConstraint("festival_id", name=op.f("uq_catering_settings_festival_id")),
    )
    op.create_table(
        "info_blocks",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("topic", sa.String(32), nullable=False),
        sa.Column("content", sa.Text(), nullable=True),
        sa.Column("group_ids", sa.JSON(), nullable=False),
        sa.Column("participant_types", sa.JSON(), nullable=False),
        sa.Column("is_published", sa.Boolean(), nullable=False),
        sa.Column("sort_order", WHOLE, nullable=False),
        sa.Column("document_ids", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_info_blocks_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_info_blocks")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_info_blocks_festival_id"), "info_blocks", ["festival_id"])
    op.create_table(
        "kept_columns",
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("user_id", WHOLE, nullable=False),
        sa.Column("columns", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_kept_columns_festival_id")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_kept_columns_user_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("festival_id", "user_id", name=op.f("pk_kept_columns")),
    )
    op.create_table(
        "participant_fields",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("field_type", sa.String(32), nullable=False),
        sa.Column("options", sa.JSON(), nullable=False),
        sa.Column("multiple", sa.Boolean(), nullable=False),
        sa.Column("private", sa.Boolean(), nullable=False),
        sa.Column("show_at_desk", sa.Boolean(), nullable=False),
        sa.Column("ask_on_links", sa.Boolean(), nullable=False),
        sa.Column("show_at_checkpoint_ids", sa.JSON(), nullable=False),
        sa.Column("former_labels", sa.JSON(), nullable=False),
        sa.Column("spellings", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_participant_fields_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_participant_fields")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_participant_fields_festival_id"), "participant_fields", ["festival_id"])
    op.create_table(
        "participant_views",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("name_key", sa.Text(), nullable=False),
        sa.Column("filters", sa.JSON(), nullable=False),
        sa.Column("columns", sa.JSON(), nullable=True),
        sa.Column("sort", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_participant_views_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_participant_views")),
        sa.UniqueConstraint("festival_id", "name_key", name=op.f("uq_participant_views_festival_id_name_key")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "wallet_watches",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("cursor", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_wallet_watches_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_wallet_watches")),
        sa.UniqueConstraint("festival_id", name=op.f("uq_wallet_watches_festival_id")),
    )
    op.create_table(
        "documents",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("media_type", sa.Text(), nullable=False),
        sa.Column("size", WHOLE, nullable=False),
        sa.Column("file", sa.Text(), nullable=True),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("is_personal", sa.Boolean(), nullable=False),
        sa.Column("link", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_documents_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_documents_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_documents")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_documents_festival_id_link"), "documents", ["festival_id", "link"])
    op.create_index(op.f("ix_documents_participant_id"), "documents", ["participant_id"])
    op.create_table(
        "mail_opt_outs",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_mail_opt_outs_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_mail_opt_outs_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_mail_opt_outs")),
        sa.UniqueConstraint("festival_id", "email", name=op.f("uq_mail_opt_outs_festival_id_email")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_mail_opt_outs_participant_id"), "mail_opt_outs", ["participant_id"])
    op.create_table(
        "messages",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("audience", sa.JSON(), nullable=False),
        sa.Column("channels", sa.JSON(), nullable=False),
        sa.Column("urgency", sa.String(32), nullable=False),
        sa.Column("operational", sa.Boolean(), nullable=False),
        sa.Column("asks_reply", sa.Boolean(), nullable=False),
        sa.Column("send_at", sa.DateTime(), nullable=True),
        sa.Column("document_ids", sa.JSON(), nullable=False),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("section_ids", sa.JSON(), nullable=True),
        sa.Column("user_id", WHOLE, nullable=True),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("job_id", WHOLE, nullable=True),
        sa.Column("started_at", sa.DateTime(), nullable=True),
        sa.Column("sent_at", sa.DateTime(), nullable=True),
        sa.Column("reminded_at", sa.DateTime(), nullable=True),
        sa.Column("alerts_until", sa.DateTime(), nullable=True),
        sa.Column("is_listed", sa.Boolean(), nullable=False),
        sa.Column("round", WHOLE, nullable=False),
        sa.Column("written_round", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_messages_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_messages_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_messages")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_messages_emergencies",
        "messages",
        ["festival_id", "alerts_until"],
        sqlite_where=sa.text("alerts_until IS NOT NULL"),
        postgresql_where=sa.text("alerts_until IS NOT NULL"),
    )
    op.create_index(op.f("ix_messages_festival_id_id"), "messages", ["festival_id", "id"])
    op.create_index(op.f("ix_messages_participant_id"), "messages", ["participant_id"])
    op.create_index(op.f("ix_messages_status"), "messages", ["status"])
    op.create_table(
        "sub_events",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("group_id", WHOLE, nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("rrule", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_sub_events_festival_id")),
        sa.ForeignKeyConstraint(["group_id"], ["groups.id"], name=op.f("fk_sub_events_group_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sub_events")),
        sa.UniqueConstraint("group_id", name=op.f("uq_sub_events_group_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_sub_events_festival_id"), "sub_events", ["festival_id"])
    op.create_table(
        "wallet_passes",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("wallet", sa.String(32), nullable=False),
        sa.Column("serial", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("told_digest", sa.Text(), nullable=False),
        sa.Column("changed_at", sa.DateTime(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("failures", WHOLE, nullable=False),
        sa.Column("retry_at", sa.DateTime(), nullable=True),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_wallet_passes_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_wallet_passes_participant_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_wallet_passes")),
        sa.UniqueConstraint("serial", name=op.f("uq_wallet_passes_serial")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_wallet_passes_token_hash")),
    )
    op.create_index(op.f("ix_wallet_passes_festival_id"), "wallet_passes", ["festival_id"])
    op.create_index(op.f("ix_wallet_passes_participant_id"), "wallet_passes", ["participant_id"])
    op.create_index(
        "ix_wallet_passes_untold",
        "wallet_passes",
        ["festival_id"],
        sqlite_where=sa.text("digest <> told_digest"),
        postgresql_where=sa.text("digest <> told_digest"),
    )
    op.create_table(
        "briefing_receipts",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("briefing_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("mail_id", WHOLE, nullable=True),
        sa.Column("opened_at", sa.DateTime(), nullable=True),
        sa.Column("downloaded_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["briefing_id"], ["briefings.id"], name=op.f("fk_briefing_receipts_briefing_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_briefing_receipts_festival_id")),
        sa.ForeignKeyConstraint(
            ["mail_id"], ["mails.id"], name=op.f("fk_briefing_receipts_mail_id"), ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_briefing_receipts_participant_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_briefing_receipts")),
        sa.UniqueConstraint(
            "briefing_id", "participant_id", name=op.f("uq_briefing_receipts_briefing_id_participant_id")
        ),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_briefing_receipts_mail_id"), "briefing_receipts", ["mail_id"])
    op.create_index(op.f("ix_briefing_receipts_participant_id"), "briefing_receipts", ["participant_id"])
    op.create_table(
        "message_receipts",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("message_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=True),
        sa.Column("name", sa.Text(), nullable=True),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("phone", sa.Text(), nullable=True),
        sa.Column("affiliation", sa.Text(), nullable=True),
        sa.Column("token_hash", sa.LargeBinary(), nullable=True),
        sa.Column("sealed_token", sa.LargeBinary(), nullable=True),
        sa.Column("round", WHOLE, nullable=False),
        sa.Column("read_at", sa.DateTime(), nullable=True),
        sa.Column("answer", sa.String(32), nullable=True),
        sa.Column("answered_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_message_receipts_festival_id")),
        sa.ForeignKeyConstraint(
            ["message_id"], ["messages.id"], name=op.f("fk_message_receipts_message_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_message_receipts_participant_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_message_receipts")),
        sa.UniqueConstraint("participant_id", "message_id", name=op.f("uq_message_receipts_participant_id_message_id")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_message_receipts_token_hash")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        "ix_message_receipts_contacts",
        "message_receipts",
        ["festival_id"],
        sqlite_where=sa.text("participant_id IS NULL"),
        postgresql_where=sa.text("participant_id IS NULL"),
    )
    op.create_index(op.f("ix_message_receipts_message_id_id"), "message_receipts", ["message_id", "id"])
    op.create_table(
        "push_subscriptions",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("link_hash", sa.LargeBinary(), nullable=False),
        sa.Column("endpoint_hash", sa.LargeBinary(), nullable=False),
        sa.Column("service", sa.Text(), nullable=False),
        sa.Column("sealed_subscription", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_push_subscriptions_festival_id")),
        sa.ForeignKeyConstraint(
            ["link_hash"], ["pass_links.token_hash"], name=op.f("fk_push_subscriptions_link_hash"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_push_subscriptions_participant_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_push_subscriptions")),
        sa.UniqueConstraint("link_hash", "endpoint_hash", name=op.f("uq_push_subscriptions_link_hash_endpoint_hash")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_push_subscriptions_endpoint_hash"), "push_subscriptions", ["endpoint_hash"])
    op.create_index(op.f("ix_push_subscriptions_participant_id"), "push_subscriptions", ["participant_id"])
    op.create_table(
        "requirements",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("criteria", sa.JSON(), nullable=False),
        sa.Column("text", sa.Text(), nullable=True),
        sa.Column("document_id", WHOLE, nullable=True),
        sa.Column("quiz", sa.JSON(), nullable=False),
        sa.Column("pass_mark", WHOLE, nullable=False),
        sa.Column("asks_expiry", sa.Boolean(), nullable=False),
        sa.Column("locks_gates", sa.Boolean(), nullable=False),
        sa.Column("zone_ids", sa.JSON(), nullable=False),
        sa.Column("version", WHOLE, nullable=False),
        sa.Column("counts_from_version", WHOLE, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(["document_id"], ["documents.id"], name=op.f("fk_requirements_document_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_requirements_festival_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_requirements")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_requirements_festival_id"), "requirements", ["festival_id"])
    op.create_table(
        "sub_event_sections",
        sa.Column("section_id", WHOLE, nullable=False),
        sa.Column("sub_event_id", WHOLE, nullable=False),
        sa.ForeignKeyConstraint(
            ["section_id"], ["groups.id"], name=op.f("fk_sub_event_sections_section_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["sub_event_id"], ["sub_events.id"], name=op.f("fk_sub_event_sections_sub_event_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("section_id", name=op.f("pk_sub_event_sections")),
    )
    op.create_index(op.f("ix_sub_event_sections_sub_event_id"), "sub_event_sections", ["sub_event_id"])
    op.create_table(
        "wallet_registrations",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("wallet_pass_id", WHOLE, nullable=False),
        sa.Column("device_hash", sa.LargeBinary(), nullable=False),
        sa.Column("sealed_push_token", sa.LargeBinary(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_wallet_registrations_festival_id")),
        sa.ForeignKeyConstraint(
            ["wallet_pass_id"], ["wallet_passes.id"], name=op.f("fk_wallet_registrations_wallet_pass_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_wallet_registrations")),
        sa.UniqueConstraint(
            "device_hash", "wallet_pass_id", name=op.f("uq_wallet_registrations_device_hash_wallet_pass_id")
        ),
    )
    op.create_index(op.f("ix_wallet_registrations_wallet_pass_id"), "wallet_registrations", ["wallet_pass_id"])
    op.create_table(
        "message_deliveries",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("receipt_id", WHOLE, nullable=False),
        sa.Column("message_id", WHOLE, nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("round", WHOLE, nullable=False),
        sa.Column("rank", WHOLE, nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("mail_id", WHOLE, nullable=True),
        sa.Column("provider_id", sa.Text(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("queued_at", sa.DateTime(), nullable=False),
        sa.Column("retry_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["mail_id"], ["mails.id"], name=op.f("fk_message_deliveries_mail_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["message_id"], ["messages.id"], name=op.f("fk_message_deliveries_message_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["receipt_id"], ["message_receipts.id"], name=op.f("fk_message_deliveries_receipt_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_message_deliveries")),
        sa.UniqueConstraint(
            "receipt_id", "channel", "round", name=op.f("uq_message_deliveries_receipt_id_channel_round")
        ),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_message_deliveries_mail_id"), "message_deliveries", ["mail_id"])
    op.create_index(op.f("ix_message_deliveries_message_id"), "message_deliveries", ["message_id"])
    op.create_index(
        "ix_message_deliveries_put_off",
        "message_deliveries",
        ["retry_at"],
        sqlite_where=sa.text("retry_at IS NOT NULL"),
        postgresql_where=sa.text("retry_at IS NOT NULL"),
    )
    op.create_index(
        "ix_message_deliveries_waiting",
        "message_deliveries",
        ["status", "channel", "rank", "id"],
        sqlite_where=sa.text("mail_id IS NULL"),
        postgresql_where=sa.text("mail_id IS NULL"),
    )
    op.create_table(
        "message_replies",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("receipt_id", WHOLE, nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("text", sa.Text(), nullable=True),
        sa.Column("handled_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_message_replies_festival_id")),
        sa.ForeignKeyConstraint(
            ["receipt_id"], ["message_receipts.id"], name=op.f("fk_message_replies_receipt_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_message_replies")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_message_replies_festival_id_handled_at"), "message_replies", ["festival_id", "handled_at"])
    op.create_index(op.f("ix_message_replies_receipt_id"), "message_replies", ["receipt_id"])
    op.create_table(
        "requirement_completions",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("requirement_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("version", WHOLE, nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("completed_at", sa.DateTime(), nullable=True),
        sa.Column("recorded_by_id", WHOLE, nullable=True),
        sa.Column("valid_until", sa.Date(), nullable=True),
        sa.Column("document_id", WHOLE, nullable=True),
        sa.Column("score", WHOLE, nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["document_id"], ["documents.id"], name=op.f("fk_requirement_completions_document_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_requirement_completions_festival_id")),
        sa.ForeignKeyConstraint(
            ["participant_id"], ["participants.id"], name=op.f("fk_requirement_completions_participant_id")
        ),
        sa.ForeignKeyConstraint(
            ["recorded_by_id"], ["users.id"], name=op.f("fk_requirement_completions_recorded_by_id")
        ),
        sa.ForeignKeyConstraint(
            ["requirement_id"], ["requirements.id"], name=op.f("fk_requirement_completions_requirement_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_requirement_completions")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_requirement_completions_festival_id_status"), "requirement_completions", ["festival_id", "status"]
    )
    op.create_index(op.f("ix_requirement_completions_participant_id"), "requirement_completions", ["participant_id"])
    op.create_index(
        op.f("ix_requirement_completions_requirement_id_status"),
        "requirement_completions",
        ["requirement_id", "status"],
    )
    op.create_table(
        "requirement_versions",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("requirement_id", WHOLE, nullable=False),
        sa.Column("version", WHOLE, nullable=False),
        sa.Column("text", sa.Text(), nullable=True),
        sa.Column("document_id", WHOLE, nullable=True),
        sa.Column("quiz", sa.JSON(), nullable=False),
        sa.Column("asked_again", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["document_id"], ["documents.id"], name=op.f("fk_requirement_versions_document_id")),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_requirement_versions_festival_id")),
        sa.ForeignKeyConstraint(
            ["requirement_id"], ["requirements.id"], name=op.f("fk_requirement_versions_requirement_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_requirement_versions")),
        sa.UniqueConstraint("requirement_id", "version", name=op.f("uq_requirement_versions_requirement_id_version")),
    )
    op.create_table(
        "shift_changes",
        sa.Column("id", WHOLE, nullable=False),
        sa.Column("festival_id", WHOLE, nullable=False),
        sa.Column("shift_id", WHOLE, nullable=False),
        sa.Column("participant_id", WHOLE, nullable=False),
        sa.Column("status", sa.String(32), nullable=True),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=False),
        sa.Column("report_at", sa.DateTime(), nullable=True),
        sa.Column("location_id", WHOLE, nullable=True),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("tell_at", sa.DateTime(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("updated_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["festival_id"], ["festivals.id"], name=op.f("fk_shift_changes_festival_id")),
        sa.ForeignKeyConstraint(["participant_id"], ["participants.id"], name=op.f("fk_shift_changes_participant_id")),
        sa.ForeignKeyConstraint(
            ["shift_id"], ["shifts.id"], name=op.f("fk_shift_changes_shift_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_shift_changes")),
        sa.UniqueConstraint("participant_id", "shift_id", name=op.f("uq_shift_changes_participant_id_shift_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_shift_changes_festival_id"), "shift_changes", ["festival_id"])
    op.create_index(op.f("ix_shift_changes_shift_id"), "shift_changes", ["shift_id"])


def _add_columns() -> None:
    """Plain ALTERs: rebuilding a table on SQLite would be slow, and would drop its triggers."""
    op.add_column("allocation_links", sa.Column("days", sa.Text(), nullable=True))
    op.add_column("allocation_links", sa.Column("sent_at", sa.DateTime(), nullable=True))
    op.add_column("allocation_newcomers", sa.Column("crowd_type_id", WHOLE, nullable=True))
    op.add_column("allocations", sa.Column("quantity_by_day", sa.JSON(), nullable=True))
    _add_reference("checkpoints", "sub_event_id", "sub_events", "SET NULL")
    op.add_column("entitlement_rule_criteria", sa.Column("field_key", sa.Text(), nullable=True))
    op.add_column("entitlement_rule_criteria", sa.Column("field_values", sa.JSON(), nullable=True))
    op.add_column("entitlement_rules", sa.Column("any_day", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("entitlements", sa.Column("days", sa.Text(), nullable=True))
    op.add_column("entitlements", sa.Column("follows_days", sa.Boolean(), server_default=sa.false(), nullable=False))
    op.add_column("entitlements", sa.Column("offered_days", sa.Text(), nullable=True))
    op.add_column("festivals", sa.Column("show_start_date", sa.Date(), nullable=True))
    op.add_column("festivals", sa.Column("show_end_date", sa.Date(), nullable=True))
    op.add_column("festivals", sa.Column("chosen_parts", sa.JSON(), nullable=True))
    op.add_column("festivals", sa.Column("colour", sa.Text(), nullable=True))
    op.add_column("festivals", sa.Column("logo", sa.Text(), nullable=True))
    op.add_column("form_responses", sa.Column("documents", sa.JSON(), nullable=True))
    op.add_column("form_responses", sa.Column("placement", sa.JSON(), nullable=True))
    op.add_column("forms", sa.Column("for_volunteers", sa.Boolean(), nullable=True))
    _add_reference("forms", "crowd_type_id", "groups")
    op.add_column("forms", sa.Column("group_ids", sa.JSON(), server_default="[]", nullable=False))
    op.add_column("forms", sa.Column("embed_origins", sa.JSON(), server_default="[]", nullable=False))
    op.add_column("forms", sa.Column("wording", sa.JSON(), server_default="{}", nullable=False))
    _add_reference("group_contacts", "participant_id", "participants")
    op.add_column("groups", sa.Column("base_type", sa.String(32), nullable=True))
    op.add_column("groups", sa.Column("colour", sa.String(32), nullable=True))
    op.add_column("groups", sa.Column("icon", sa.String(32), nullable=True))
    _add_reference("groups", "link_crowd_type_id", "groups", "SET NULL")
    op.add_column("groups", sa.Column("days", sa.Text(), nullable=True))
    _add_reference("locations", "zone_id", "zones")
    op.add_column("participants", sa.Column("crowd_type_id", WHOLE, nullable=True))
    op.add_column("participants", sa.Column("days", sa.Text(), nullable=True))
    op.add_column("shift_attendance", sa.Column("left_at", sa.DateTime(), nullable=True))
    op.add_column("shift_attendance", sa.Column("returned_at", sa.DateTime(), nullable=True))
    op.add_column("shift_attendance", sa.Column("minutes_before", WHOLE, nullable=True))
    _add_reference("shifts", "sub_event_id", "sub_events", "SET NULL")
    op.add_column("shifts", sa.Column("deleted_at", sa.DateTime(), nullable=True))
    _add_reference("time_slots", "sub_event_id", "sub_events", "SET NULL")
    op.add_column("users", sa.Column("full_name", sa.Text(), nullable=True))


def _add_reference(table: str, column: str, target: str, on_delete: str = "NO ACTION") -> None:
    """SQLite takes a foreign key without a rebuild only as a part of its new column."""
    whole = WHOLE.compile(op.get_bind().dialect)
    key = f"CONSTRAINT fk_{table}_{column} REFERENCES {target} (id) ON DELETE {on_delete}"
    op.execute(f"ALTER TABLE {table} ADD COLUMN {column} {whole} {key}")


def _add_indexes() -> None:
    op.create_index(
        "ix_participants_days",
        "participants",
        ["festival_id", "days"],
        sqlite_where=sa.text("days IS NOT NULL"),
        postgresql_where=sa.text("days IS NOT NULL"),
    )


def _let_gifts_follow_days() -> None:
    """What allocations have handed out follows its holder's days on site, once there are any."""
    op.execute("UPDATE entitlements SET follows_days = TRUE WHERE id IN (SELECT entitlement_id FROM allocation_gifts)")


def _fill_crowd_types() -> None:
    """Someone in several crowd types is shown as the first by name, as their badge has shown them."""
    theirs = (
        "SELECT g.id FROM group_members m JOIN groups g ON g.id = m.group_id "
        "WHERE m.participant_id = participants.id AND g.kind = 'crowd_type'"
    )
    op.execute(
        f"UPDATE participants SET crowd_type_id = ({theirs} ORDER BY g.name_key LIMIT 1) WHERE EXISTS ({theirs})"
    )


def _note_changed_requirements() -> None:
    """Phones learn who needs a requirement and who has met it: triggers note those people, under topic 4."""
    is_sqlite = op.get_bind().dialect.name == "sqlite"
    writer = "NULL" if is_sqlite else "CAST(CAST(pg_current_xact_id() AS text) AS bigint)"
    note = "INSERT INTO participant_changes (participant_id, topic, writer) SELECT"
    new, old = (f"{note} {row}.participant_id, 4, {writer}" for row in ("NEW", "OLD"))
    asked = "EXISTS (SELECT 1 FROM requirements WHERE festival_id = participants.festival_id AND deleted_at IS NULL)"
    joined, left = (
        f"{note} id, 4, {writer} FROM participants WHERE id = {row}.participant_id AND {asked}"
        for row in ("NEW", "OLD")
    )
    members = f"{note} participant_id, 4, {writer} FROM group_members WHERE group_id = NEW.id AND OLD.kind <> NEW.kind"
    for table, event, body in [
        ("requirement_completions", "INSERT", f"{new};"),
        ("requirement_completions", "UPDATE", f"{new}; {old} WHERE OLD.participant_id <> NEW.participant_id;"),
        ("group_members", "INSERT", f"{joined};"),
        ("group_members", "UPDATE", f"{joined}; {left};"),
        ("group_members", "DELETE", f"{left};"),
        ("groups", "UPDATE OF kind", f"{members};"),
    ]:
        name = f"{table}_note_{event.split()[0].lower()}"
        trigger = f'CREATE TRIGGER {name} AFTER {event} ON "{table}" FOR EACH ROW'
        if is_sqlite:
            op.execute(f"{trigger} BEGIN {body} END")
        else:
            function = f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql"
            op.execute(f"{function} AS $$ BEGIN {body} RETURN NULL; END $$")
            op.execute(f"{trigger} EXECUTE FUNCTION {name}()")


def _mark_links_as_sent() -> None:
    """A link counts as sent if it has been used, or if mail has gone to its group's contact since it was made."""
    op.execute(
        """
        UPDATE allocation_links SET sent_at = created_at
        WHERE EXISTS (SELECT 1 FROM allocation_link_changes WHERE link_id = allocation_links.id)
        OR EXISTS (
            SELECT 1 FROM group_contacts JOIN mails ON mails.festival_id = group_contacts.festival_id
            WHERE group_contacts.group_id = allocation_links.group_id AND mails.recipient = group_contacts.email
            AND mails.participant_id IS NULL AND mails.status IN ('queued', 'sent')
            AND mails.created_at >= allocation_links.created_at
        )
        """
    )


def _keep_forms_for_volunteers() -> None:
    """Whoever a stored form has accepted could claim shifts, and still can until an organiser says otherwise."""
    op.execute("UPDATE forms SET for_volunteers = TRUE")
