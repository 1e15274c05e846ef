from dataclasses import replace

import pytest

from portal.engine.eligibility import CONDITIONS, Applicant, Intake, Standing, Tier, Visibility, judge
from tests.support.clock import oslo

NOW, BEFORE, LATER = oslo("Fri 12:00"), oslo("Thu 12:00"), oslo("Sat 12:00")
OPEN = Intake(ends_at=oslo("Mon 06:00"))

# What differs from an open form and a stranger; the reason and next step; the reason with an invitation.
CASES = [
    ({}, {}, None, None, None),
    ({}, {"is_blocked": True, "is_staff": True}, "blocked", None, "blocked"),
    ({"is_open": False, "has_room": False}, {"is_staff": True}, None, None, None),
    ({"is_open": False}, {}, "event_not_open", None, "event_not_open"),
    ({"ends_at": NOW}, {}, "event_not_open", None, "event_not_open"),
    ({"deadline": NOW}, {}, "rsvp_deadline_passed", "REQUEST_INVITATION", None),
    ({"deadline": LATER}, {}, None, None, None),
    ({"deadline": BEFORE, "tiers": (Tier(1),)}, {}, None, None, None),
    ({"visibility": Visibility.PRIVATE}, {"is_member": True}, "invitation_required", "REQUEST_INVITATION", None),
    ({"visibility": Visibility.MEMBERS}, {}, "membership_required", "JOIN_ORGANIZATION", None),
    ({"visibility": Visibility.MEMBERS}, {"is_member": True}, None, None, None),
    *(
        ({}, {"questionnaires": (Standing.PASSED, standing)}, reason, step, reason)
        for standing, reason, step in [
            (Standing.NOT_TAKEN, "questionnaire_incomplete", "COMPLETE_QUESTIONNAIRE"),
            (Standing.BEING_MARKED, "questionnaire_incomplete", None),
            (Standing.MAY_RETRY, "questionnaire_failed", "COMPLETE_QUESTIONNAIRE"),
            (Standing.FAILED, "questionnaire_failed", None),
            (Standing.PASSED, None, None),
        ]
    ),
    ({"has_room": False}, {}, "event_full", None, None),
    ({"has_room": False, "has_waitlist": True}, {}, "event_full", "JOIN_WAITLIST", None),
    ({"tiers": (Tier(1, has_room=False), Tier(2, LATER))}, {}, "event_full", None, None),
    ({"tiers": (Tier(1, has_room=False), Tier(2))}, {}, None, None, None),
    ({"tiers": (Tier(1, BEFORE, NOW), Tier(2, LATER))}, {}, "tickets_not_on_sale", None, "tickets_not_on_sale"),
    (
        {"has_room": False, "has_waitlist": True, "tiers": (Tier(1, LATER),)},
        {},
        "event_full",
        None,
        "tickets_not_on_sale",
    ),
]


@pytest.mark.parametrize(("form", "person", "reason", "next_step", "if_invited"), CASES)
def test_each_condition_with_and_without_an_invitation(form, person, reason, next_step, if_invited):
    intake = replace(OPEN, **form)
    assert judge(intake, Applicant(**person), NOW) == (reason, next_step)
    assert judge(intake, Applicant(**person, is_invited=True), NOW).reason == if_invited


def test_earliest_of_the_eight_conditions_gives_the_reason():
    intake = Intake(LATER, False, BEFORE, Visibility.PRIVATE, has_room=False)
    stranger, reasons = Applicant(questionnaires=(Standing.NOT_TAKEN,)), []
    for mended in (
        {},
        {"is_open": True},
        {"deadline": None},
        {"visibility": Visibility.MEMBERS},
        {"visibility": Visibility.PUBLIC},
    ):
        intake = replace(intake, **mended)
        reasons.append(judge(intake, stranger, NOW).reason)
    assert len(CONDITIONS) == 8
    assert reasons == [
        "event_not_open",
        "rsvp_deadline_passed",
        "invitation_required",
        "membership_required",
        "questionnaire_incomplete",
    ]
