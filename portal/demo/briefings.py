"""The demo's information, a briefing that one team has been reading, and a draft for the artists."""

import io
from datetime import timedelta

from PIL import Image, ImageDraw, ImageFont
from sqlalchemy import select

from portal.briefings import briefings, sending
from portal.briefings.blocks import starters
from portal.briefings.briefings import BriefingFields
from portal.briefings.models import BriefingReceipt
from portal.campaigns.audiences import Audience
from portal.core import clock
from portal.core.db.database import db
from portal.core.files import images
from portal.core.http.urls import base_url
from portal.core.mail.models import MailStatus
from portal.documents import uploads
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.information import blocks, files
from portal.information.blocks import InfoBlockFields
from portal.information.models import Topic
from portal.participants.models import Group, Participant
from portal.passes import pass_links

_INFORMATION = (
    (Topic.ROUTE, "Getting here", "Take **tram 26** to Harbour North, and follow the yellow signs to the crew gate."),
    (Topic.PARKING, "Parking", "Crew park in **field C**. Show your pass to the stewards."),
    (
        Topic.CONTACTS,
        "Whom to call",
        "- Production office: [+44 7700 900123](tel:+447700900123)\n- First aid: channel 1",
    ),
    (Topic.SITE_MAP, "Site map", "Catering is behind the main stage."),
)
_PLACES = {"Main stage": (40, 40), "Catering": (380, 40), "Crew gate": (40, 260), "Field C": (380, 260)}
_READERS = 12


def add_information(festival: Festival) -> None:
    for number, (topic, title, content) in enumerate(_INFORMATION):
        fields = InfoBlockFields(title=title, topic=topic, content=content, is_published=True, sort_order=number)
        fields.participant_types = [ParticipantType.CREW] if topic is Topic.PARKING else []
        block = blocks.save(festival, fields)
    files.add(festival, block, [uploads.check(io.BytesIO(_site_map()), "Site map.png")])


def add_briefings(festival: Festival) -> None:
    """The first one's window is closed and its mails stay in the log, so that no made-up address is written to."""
    team = db.session.scalar(Group.of(festival.id).filter_by(kind=GroupKind.SECTION).order_by(Group.id).limit(1))
    audiences = {
        "artist": Audience(participant_type=ParticipantType.TRAVEL_PARTY),
        "volunteer": Audience(group_ids=[team.id]) if team else Audience(everyone=True),
    }
    for key, audience in audiences.items():
        name, parts = starters()[key]
        briefing = briefings.save(festival, BriefingFields(name=name, blocks=parts, audience=audience))
    briefing.started_at, briefing.origin = clock.now() - timedelta(days=7), base_url()
    people = sending.audience_of(festival, briefing).with_only_columns(Participant.id).order_by(Participant.id)
    ids = db.session.scalars(people.limit(_READERS)).all()
    mails = sending.mails_for(festival, briefing, pass_links.tokens_of(ids))
    sending.give(festival, briefing, ids, [row | {"status": MailStatus.KEPT} for row in mails])
    briefing.send_until = clock.now()
    for number, receipt in enumerate(db.session.scalars(select(BriefingReceipt).filter_by(briefing_id=briefing.id))):
        receipt.opened_at = clock.now() - timedelta(hours=5 * number) if number % 4 != 3 else None
        receipt.downloaded_at = receipt.opened_at if number % 3 == 1 else None


def _site_map() -> bytes:
    picture = Image.new("RGB", (720, 480), "#dcefd5")
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(36)
    for name, (left, top) in _PLACES.items():
        pen.rounded_rectangle((left, top, left + 300, top + 180), 16, "white", "#596273", 3)
        pen.text((left + 150, top + 90), name, "#171327", font, "mm")
    return images.as_png(picture)
