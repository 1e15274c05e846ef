"""Which listed person an application is from. An address alone never says: a family or a press desk shares one."""

from collections.abc import Sequence

from portal.engine.identity.names import Likeness, compare_names
from portal.festivals.models import Festival
from portal.participants import blocks, contacts, former_names
from portal.participants.blocks import BlockMatch
from portal.participants.models import Participant, ParticipantStatus
from portal.registration.models import Response, ResponseStatus


def listed_person(festival: Festival, name: str, email: str) -> Participant | None:
    """Finds the person who has this address and an equal name, or had that before a correction or a merge."""
    return among(contacts.by_email(festival.id, email), name)


def among(same_address: Sequence[Participant], name: str) -> Participant | None:
    expected_first = sorted(same_address, key=lambda person: person.cancelled)
    now = next((person for person in expected_first if _is_equal(name, [person.name])), None)
    return now or next((each for each in expected_first if _is_equal(name, former_names.of_people([each.id]))), None)


def own_response(same_address: Sequence[Response], name: str, person: Participant | None) -> Response | None:
    """Finds the earlier application that one under this name repeats."""
    counted = [each for each in same_address if each.status is not ResponseStatus.UNCONFIRMED]
    by_name = next((each for each in counted if _is_equal(name, [each.name])), None)
    return by_name or next((each for each in counted if person and each.participant_id == person.id), None)


def is_blocked(same_address: Sequence[Participant], name: str) -> bool:
    """Tells whether a blocked person has this address, and this name but for a slip."""
    return any(each.status is ParticipantStatus.BLOCKED and compare_names(each.name, name) for each in same_address)


def block_matches(festival: Festival, responses: Sequence[Response]) -> dict[int, BlockMatch]:
    """Finds the applications, by id, that resemble a blocked person and are not accepted yet."""
    waiting = [each for each in responses if each.status is not ResponseStatus.ACCEPTED]
    details = [{"name": each.name, "email": each.email, "phone": each.phone} for each in waiting]
    matches = zip(waiting, blocks.screen_many(festival, details), strict=True)
    return {response.id: match for response, match in matches if match}


def _is_equal(name: str, names: Sequence[str]) -> bool:
    return any(compare_names(name, each) is Likeness.EQUAL for each in names)
