"""The demo's messages. They are on people's pages only, so that no made-up address is ever written to."""

from datetime import timedelta
from itertools import cycle

from sqlalchemy import insert

from portal.campaigns import audiences
from portal.campaigns.audiences import Audience
from portal.campaigns.models import Message, MessageStatus, Receipt, Reply, ReplyKind
from portal.core import clock
from portal.core.db.database import db
from portal.engine.enums import GroupKind
from portal.festivals import records
from portal.festivals.models import Festival
from portal.messaging.channels import Urgency
from portal.participants.models import Group, Participant

_ANSWERS = (
    (ReplyKind.ON_MY_WAY, None),
    (ReplyKind.TEXT, "My train is late. I can be there by half past."),
    None,
    (ReplyKind.ARRIVED, None),
    (ReplyKind.SICK, None),
    *[(ReplyKind.GOT_IT, None), None, (ReplyKind.ON_MY_WAY, None)] * 20,
)


def add_messages(festival: Festival) -> None:
    sections = Group.of(festival.id).filter_by(kind=GroupKind.SECTION).order_by(Group.name_key)
    if (section := db.session.scalar(sections.limit(1))) is None:
        return
    audience, at = Audience(group_ids=[section.id]), clock.now() - timedelta(hours=2)
    shared = {"channels": [], "urgency": Urgency.NORMAL, "operational": True, "audience": audience.stored()}
    sent = {
        "status": MessageStatus.SENT,
        "started_at": at,
        "sent_at": at,
        "is_listed": True,
        "round": 1,
        "written_round": 1,
    }
    body = "Hello {first_name},\n\nWe meet at the **crew tent** half an hour early today. Can you make it?"
    message = records.write(
        Message, festival, None, shared | sent | {"subject": "Early start today", "body": body, "asks_reply": True}
    )
    thanks = {"subject": "Thank you", "body": "Thank you for {festival}, {first_name}!", "asks_reply": False}
    records.write(Message, festival, None, shared | thanks | {"channels": ["email"], "operational": False})
    ids = db.session.scalars(
        audiences.people(festival, audience).with_only_columns(Participant.id).order_by(Participant.id)
    )
    answers = dict(zip(ids, cycle(_ANSWERS), strict=False))
    times = {id_: at + timedelta(minutes=2 + place % 100) for place, id_ in enumerate(answers) if answers[id_]}
    rows = [
        {
            "festival_id": festival.id,
            "message_id": message.id,
            "participant_id": id_,
            "round": 1,
            "answer": answer and answer[0],
        }
        | dict.fromkeys(("read_at", "answered_at"), times.get(id_))
        for id_, answer in answers.items()
    ]
    if rows:
        db.session.connection().execute(insert(Receipt), rows)
    for receipt in db.session.scalars(Receipt.of(festival.id).where(Receipt.answered_at.is_not(None))).all():
        kind, text = answers[receipt.participant_id or 0] or (ReplyKind.GOT_IT, None)
        reply = Reply(
            festival_id=festival.id, receipt_id=receipt.id, kind=kind, text=text, created_at=receipt.answered_at
        )
        reply.handled_at = None if kind in (ReplyKind.SICK, ReplyKind.TEXT) else receipt.answered_at
        db.session.add(reply)
