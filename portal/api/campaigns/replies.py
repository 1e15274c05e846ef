"""The inbox of replies to messages."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from pydantic import Field

from portal.api.campaigns.messages import MAY_WRITE
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Stamped, list_of, listed
from portal.campaigns import replies
from portal.campaigns.models import Reply, ReplyKind
from portal.core.db.database import db
from portal.festivals.models import Festival

blueprint = routes("Replies", tag="Messages")


class ReplyOut(Stamped):
    message_id: int
    participant_id: int | None
    name: str
    kind: ReplyKind
    text: str | None
    handled_at: datetime | None = Field(description="Null while a text, or word that they are sick, waits for someone.")


def _present(rows: Sequence[Reply]) -> list[ReplyOut]:
    own = [name for name in ReplyOut.model_fields if hasattr(Reply, name)]
    return [
        ReplyOut(
            **{field: getattr(reply, field) for field in own},
            message_id=receipt.message_id,
            participant_id=receipt.participant_id,
            name=name,
        )
        for reply, receipt, name, _subject in replies.lines_of(rows)
    ]


@blueprint.get("/replies")
@requires(MAY_WRITE)
@blueprint.input(replies.ReplyQuery, location="query", arg_name="query")
@blueprint.output(list_of(ReplyOut))
def list_replies(festival: Festival, query: replies.ReplyQuery) -> dict[str, Any]:
    page = replies.find_replies(festival, query)
    return listed(page, _present(page.rows))


@blueprint.post("/replies/<int:id>/handle")
@requires(MAY_WRITE)
@blueprint.output(ReplyOut)
def handle_reply(festival: Festival, id: int) -> ReplyOut:
    """Marks a reply as dealt with."""
    replies.mark_handled(reply := replies.get_reply(festival, id))
    db.session.flush()
    return _present([reply])[0]
