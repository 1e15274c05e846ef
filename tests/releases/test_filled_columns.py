"""What schema 0005 works out for the rows that were there before it."""

from pathlib import Path

from sqlalchemy import text

from portal.app import create_app
from portal.core.db.database import db
from portal.operations import schema
from portal.operations.backups import revisions
from portal.operations.backups.copying import copy_rows
from tests.releases.test_opening import database_of, settings  # noqa: F401


def column(query):
    return set(db.session.scalars(text(query)))


def test_crowd_types_gifts_links_and_forms_mean_what_they_did(settings, tmp_path, at):  # noqa: F811
    kept = database_of(Path(__file__).with_name("0004.zip"), tmp_path)
    with kept.begin() as old:
        old.execute(text("UPDATE groups SET kind = 'crowd_type' WHERE name = 'Gate'"))
    with create_app(settings.model_copy(update={"redis_url": None})).test_request_context():
        revisions.create_tables("0004")
        with kept.connect() as rows, db.engine.begin() as into:
            copy_rows(rows, into)
        schema.upgrade()
        [gate] = column("SELECT id FROM groups WHERE name = 'Gate'")
        for filled, expected in {
            f"SELECT id FROM participants WHERE crowd_type_id = {gate}": (
                f"SELECT participant_id FROM group_members WHERE group_id = {gate}"
            ),
            "SELECT id FROM entitlements WHERE follows_days": "SELECT entitlement_id FROM allocation_gifts",
            "SELECT id FROM allocation_links WHERE sent_at IS NOT NULL": "SELECT link_id FROM allocation_link_changes",
            "SELECT id FROM forms WHERE for_volunteers": "SELECT id FROM forms",
        }.items():
            assert column(filled) == column(expected) != set(), filled
