"""The demo's crew, bands and guests."""

from random import Random
from typing import Any

from portal.core.db import work
from portal.core.db.database import batches
from portal.core.i18n.folding import fold
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.participants import groups, members, participants
from portal.participants.fields import ParticipantFields

SECTIONS = {
    "Stage": ["Stage manager", "Sound engineer", "Lighting", "Stagehand"],
    "Bar": ["Bartender", "Runner"],
    "Gates": ["Steward", "Box office"],
    "Security": ["Guard", "Supervisor"],
    "Catering": ["Cook", "Server"],
    "Production": ["Producer", "Driver", "Electrician"],
}
_WITH_VOLUNTEERS = ("Bar", "Gates", "Catering")
BANDS = ["The Paper Tides", "Moth Parade", "Velvet Antler", "Kiosk Orchestra", "Northern Static", "Luna & the Lanterns"]
_FIRST = """Ada Amara Åse Bo Chiara Dara Emil Fatima Gus Hana Idris Ines José Jürgen Kari Leilani Łucja Mei Noor
    Olu Pia Rui Sana Tomas Una Wren Yuki Zoë""".split()  # noqa: SIM905
_LAST_STARTS = [
    "Alder",
    "Birch",
    "Bram",
    "Fenn",
    "Hazel",
    "Lark",
    "Møl",
    "Quill",
    "Rosen",
    "Sol",
    "Tarn",
    "Vale",
    "Wester",
]
_LAST_ENDS = ["berg", "brook", "by", "dahl", "field", "gård", "holt", "ini", "mann", "ov", "stad", "wood"]


def add_people(festival: Festival, size: int, chance: Random) -> list[int]:
    ids: list[int] = []
    group_ids: dict[groups.GroupKey, int] = {}
    for numbers in batches(range(size), 200):
        with work.unit_of_work():
            people = [_person(number, chance) for number in numbers]
            groups.find_or_create(festival, (group for _, own in people for group in own), group_ids)
            added = participants.add_many(festival, [columns for columns, _ in people])
            joined = zip(added, people, strict=True)
            members.add(
                festival.id, [(id_, group_ids[groups.key_of(*each)]) for id_, (_, own) in joined for each in own]
            )
            ids += added
    return ids


def _person(number: int, chance: Random) -> tuple[dict[str, Any], list[tuple[GroupKind, str]]]:
    first, last = chance.choice(_FIRST), chance.choice(_LAST_STARTS) + chance.choice(_LAST_ENDS)
    if number % 10 < 6:
        kind, participant_type, group = GroupKind.SECTION, ParticipantType.CREW, chance.choice(list(SECTIONS))
        role = chance.choice(SECTIONS[group])
    elif number % 10 < 8:
        kind, participant_type, group = GroupKind.PERFORMANCE, ParticipantType.TRAVEL_PARTY, chance.choice(BANDS)
        role = chance.choice(["Vocals", "Guitar", "Drums", "Keys", "Tour manager"])
    else:
        kind, participant_type, role = GroupKind.GUEST_LIST, ParticipantType.GUEST, None
        group = chance.choice(["Press", "Sponsors", "Friends and family"])
    fields = ParticipantFields(
        first_name=first,
        last_name=last,
        participant_type=participant_type,
        email=f"{fold(first)}.{fold(last)}{number}@example.org",
        affiliation=group,
        role=role,
        fields={
            "Diet": chance.choices(["Anything", "Vegetarian", "Vegan", "Gluten-free"], [6, 3, 2, 1])[0],
            "Shirt size": chance.choices(["S", "M", "L", "XL"], [2, 4, 4, 2])[0],
        },
    )
    own = [(GroupKind.CROWD_TYPE if group == "Press" else kind, group)]
    if group in _WITH_VOLUNTEERS and number % 2:
        own.append((GroupKind.CROWD_TYPE, "Volunteers"))
    return fields.columns(), own
