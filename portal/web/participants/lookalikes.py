"""The warning that someone who is being added by hand looks like someone listed or blocked."""

from typing import NamedTuple

from flask import request

from portal.core.db.database import db
from portal.festivals.models import Festival
from portal.participants import blocks, duplicates, members
from portal.participants.fields import ParticipantFields
from portal.participants.models import Group, Participant


class Resemblance(NamedTuple):
    """Whom a person who is being added resembles."""

    alike: list[Participant]
    groups: dict[int, list[Group]]
    blocked: Participant | None
    is_blocked_too: bool

    @property
    def key(self) -> str:
        """Comes back with the form, so that a name that was changed since is warned of anew."""
        return ",".join(str(each.id) for each in (*self.alike, self.blocked) if each) + "!" * self.is_blocked_too

    @property
    def was_seen(self) -> bool:
        return request.form.get("warned_of") == self.key


def warning_about(festival: Festival, fields: ParticipantFields) -> Resemblance | None:
    details = fields.columns()
    alike, match = duplicates.likely_for(festival, details), blocks.screen(festival, details)
    if not alike and not match:
        return None
    blocked = db.session.get(Participant, match.participant_id) if match else None
    return Resemblance(alike, members.groups_of(each.id for each in alike), blocked, bool(match and match.by_both))
