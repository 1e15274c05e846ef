"""The demo's requirements: a briefing that most of the stage crew have passed, and the drivers' licences."""

import io
from datetime import timedelta

from PIL import Image, ImageDraw

from portal.core.db.database import db
from portal.core.files import images
from portal.documents import uploads
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.models import Group, Participant
from portal.requirements import completions, requirements
from portal.requirements.completions import ExpiryFields
from portal.requirements.models import Requirement
from portal.zones.models import Zone

_BRIEFING = """# Before you go backstage

- Wear **safety boots**, and a helmet while anyone works above you.
- Vehicles drive at walking pace.
- If you hear three long blasts, stop work and go to the main gate."""
_QUIZ = {
    "label": "You hear three long blasts. What do you do?",
    "options": ["Finish the job", "Go to the main gate", "Call the stage manager"],
    "correct": ["Go to the main gate"],
}


def add_requirements(festival: Festival, user_id: int) -> None:
    zone_ids = [zone.id for zone in Zone.all_of(festival.id) if zone.name == "Backstage"]
    if stage := _team(festival, "Stage"):
        briefing = _require(
            festival, stage, name="Stage safety briefing", text=_BRIEFING, quiz=[_QUIZ], zone_ids=zone_ids
        )
        briefed = [each for place, each in enumerate(sorted(members.ids_in(stage))) if place % 5 != 4]
        completions.record_many(festival, briefing, briefed, ExpiryFields(), user_id)
    if production := _team(festival, "Production"):
        asked = {
            "name": "Driving licence",
            "kind": "document",
            "text": "Send a photo of its front.",
            "locks_gates": False,
        }
        licence, crew = _require(festival, production, **asked), sorted(members.ids_in(production))
        next_year = ExpiryFields(valid_until=festival.end_date + timedelta(days=365))
        completions.record_many(festival, licence, crew[6:], next_year, user_id)
        for person in Participant.all_referenced(festival.id, crew[:2], "participant_ids"):
            completions.submit(festival, licence, person, _picture(), next_year)


def _team(festival: Festival, name: str) -> Group | None:
    return db.session.scalar(Group.of(festival.id).filter_by(name=name))


def _require(festival: Festival, group: Group, **fields: object) -> Requirement:
    criteria = [{"criteria_type": "group", "criteria_model_id": group.id}]
    return requirements.save(festival, requirements.RequirementFields.model_validate(fields | {"criteria": criteria}))


def _picture() -> uploads.Upload:
    picture = Image.new("RGB", (320, 200), "pink")
    ImageDraw.Draw(picture).text((20, 20), "A made-up driving licence", fill="black")
    return uploads.check(io.BytesIO(images.as_png(picture)), "licence.png")
