"""Telling people of the changes to their shifts, in one message each."""

import re
from collections.abc import Sequence
from itertools import groupby

from sqlalchemy import delete, func, select

from portal.campaigns import sending
from portal.campaigns.audiences import Audience
from portal.campaigns.models import EMAIL, Message
from portal.core import markdown
from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.festivals import records
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.channels import Urgency
from portal.participants.models import Participant
from portal.shifts import changes
from portal.shifts.changes import News
from portal.shifts.models import ShiftChange

# Each message is a job, and a whole imported plan must not keep other jobs waiting.
_IN_A_ROUND, _AT_A_TIME = 50, 10
_MARKUP = re.compile(r"[\\`*_~<\[&]|^[#>+-]|(?<=\d)[.)](?= )")


def tell_those_due() -> None:
    """Sends one message to each person whose changed shifts have waited for more changes, and are not held back."""
    oldest_first = changes.due().group_by(ShiftChange.festival_id, ShiftChange.participant_id)
    due = db.session.execute(oldest_first.order_by(func.min(ShiftChange.tell_at)).limit(_IN_A_ROUND)).all()
    for festival_id, rows in groupby(sorted(due), lambda row: row[0]):
        for participant_ids in batches([row[1] for row in rows], _AT_A_TIME):
            with work.unit_of_work():
                _tell(festival_id, participant_ids)
            work.let_others_in()


def _tell(festival_id: int, participant_ids: Sequence[int]) -> None:
    lock(Festival, [festival_id], shared=True)
    lock(Participant, participant_ids)
    festival = db.session.get_one(Festival, festival_id, populate_existing=True)
    still_due = changes.due().with_only_columns(ShiftChange.participant_id)
    people = db.session.scalars(still_due.where(ShiftChange.participant_id.in_(participant_ids))).all()
    not_held = select(ShiftChange.id).where(ShiftChange.participant_id.in_(people), ShiftChange.tell_at.is_not(None))
    theirs = ShiftChange.id.in_(db.session.scalars(not_held.with_for_update()).all())
    if festival.settings.shift_notices and not (festival.is_closed or festival.deleted_at):
        languages = notices.languages_of(people)
        for participant_id, news in groupby(changes.news_in(theirs), lambda each: each.person.id):
            with speaking(languages.get(participant_id)):
                _send(festival, participant_id, list(news))
    db.session.execute(delete(ShiftChange).where(theirs))


def _send(festival: Festival, participant_id: int, news: Sequence[News]) -> None:
    values = {
        "subject": _("Your shifts have changed"),
        "body": "\n\n".join(_as_plain_text(changes.in_words(festival, each)) for each in news),
        "audience": Audience(participant_ids=[participant_id]).stored(),
        "participant_id": participant_id,
        "channels": [EMAIL],
        "urgency": Urgency.NORMAL,
        "operational": True,
        "asks_reply": False,
        "origin": news[-1].before.origin,
    }
    message = records.write(Message, festival, None, values)
    sending.begin(message)
    sending.start_writing(message)


def _as_plain_text(text: str) -> str:
    """Keeps a shift's title from being read as Markdown, or as a merge field, which a word joiner breaks up."""
    return _MARKUP.sub(r"\\\g<0>", markdown.FIELD.sub("{\u2060\\1}", text))
