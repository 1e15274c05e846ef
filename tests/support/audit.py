"""Reading the audit log."""

import json

from sqlalchemy import select

from portal.core.audit import AuditChange, AuditEntry
from portal.core.db.database import db
from portal.festivals.models import Festival


def changes(api, **filters):
    """Oldest first."""
    return api.all("audit-log", **filters)[::-1]


def summaries(api, **filters):
    return [each["summary"] for each in changes(api, **filters)]


def whole_log(fest):
    """Every stored column of the organisation's log, as one text."""
    with fest.app.app_context():
        own = AuditEntry.organisation_id == db.session.get_one(Festival, fest.id).organisation_id
        rows = db.session.execute(select(AuditEntry.table(), AuditChange.table()).join(AuditChange).where(own))
        return json.dumps([list(row) for row in rows], default=str, ensure_ascii=False)
