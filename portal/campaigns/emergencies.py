"""The emergencies that stand on a festival's scan pages."""

from collections.abc import Sequence
from typing import Any

from portal.campaigns import merge_fields
from portal.campaigns.models import Message
from portal.core import clock, markdown
from portal.core.db.database import db
from portal.core.i18n import times
from portal.festivals.models import Festival

_PERSONAL = "…"


def standing(festival: Festival) -> Sequence[Message]:
    current = Message.of(festival.id).where(Message.alerts_until > clock.now())
    return db.session.scalars(current.order_by(Message.id.desc())).all()


def for_scan_pages(festival: Festival) -> list[dict[str, Any]]:
    """Returns each as plain text, the newest first. A field that differs from person to person is left open."""
    if not (found := standing(festival)):
        return []
    known = merge_fields.values_for(festival, "", "")
    values = {name: value if name.startswith("festival") else _PERSONAL for name, value in known.items()}
    return [
        {
            "id": each.id,
            "subject": markdown.fill(each.subject, values),
            "text": markdown.to_text(each.body, values),
            "time": times.clock_time(each.started_at or each.created_at, festival.calendar),
            "until": each.alerts_until and each.alerts_until.isoformat(),
        }
        for each in found
    ]
