"""The demo's form with made-up applicants, and its volunteers at work."""

from datetime import timedelta
from itertools import cycle
from random import Random

from portal.core import clock
from portal.core.db import work
from portal.engine.self_check_in import Mode, Scope
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.questions import answers, questions
from portal.questions.choices import choices_of
from portal.questions.questions import FieldType
from portal.questions.ready_questions import ready_questions
from portal.registration import applying, forms, review
from portal.registration.models import FormStatus, RegistrationForm, Response
from portal.registration.who_applies import owner_of
from portal.registration.wording import WordingFields
from portal.shifts import assignments, locations
from portal.shifts.models import Shift
from portal.volunteering import attendance, policies
from portal.volunteering.models import Method

_APPLICANTS = [
    "Noor Vale",
    "Tomas Reed",
    "Imke Frost",
    "Ravi Stone",
    "Lotte Marsh",
    "Yusuf Brook",
    "Sanne Wren",
    "Eli Moss",
]
_PLACES = 6


def add_volunteering(festival: Festival, accepted: int) -> None:
    chance = Random(1)
    with work.unit_of_work():
        _add_form(festival, chance, accepted)
    with work.unit_of_work():
        _add_attendance(festival, chance)


def _add_form(festival: Festival, chance: Random, accepted: int) -> None:
    defined = definitions.of_festival(festival)
    fields = forms.FormFields(
        name="Volunteer with us",
        introduction="Work a shift or two and see the rest for free. This form and its applicants are made up.",
        status=FormStatus.OPEN,
        capacity=_PLACES,
        waitlist=True,
        questions=[
            each.model_copy(update={"field_key": each.label}) if defined.find(each.label) else each
            for each in ready_questions().values()
        ],
        wording=WordingFields(acceptance_text="Hello {first_name},\n\nWelcome to the crew of {festival}!"),
    )
    form = forms.save(festival, fields)
    sent = [_apply(festival, form, name, chance) for name in _APPLICANTS]
    if accepted:
        decision = review.DecisionFields(response_ids=[each.id for each in sent[:accepted]], status="accepted")
        review.decide(festival, form, decision, clock.now())


def _apply(festival: Festival, form: RegistrationForm, name: str, chance: Random) -> Response:
    asked = questions.read(form.questions)
    given: dict[str, object] = {"emergency_contact": "A made-up friend", "consent": True}
    for question in asked:
        if values := [value for value, _text in choices_of(festival, question)]:
            most = 1 if question.field_type is FieldType.SELECT else min(2, len(values))
            given[question.key] = chance.sample(values, chance.randint(1, most))
    sender = owner_of(f"{name.replace(' ', '.')}@example.org")
    application = applying.Application(sender, name, None, answers.checked(festival, asked, given), join_waitlist=True)
    response = applying.apply(festival, form, application, clock.now())
    assert isinstance(response, Response)
    return response


def _add_attendance(festival: Festival, chance: Random) -> None:
    """Nearly everyone came to the shifts that have begun."""
    site = locations.save(festival, locations.LocationFields(name="The harbour", lat=52.4009, lng=4.8936, radius_m=400))
    policies.save(festival, policies.PolicyFields(scope_type=Scope.FESTIVAL, mode=Mode.PUBLIC_WITH_CODE))
    now, lateness = clock.now(), cycle(timedelta(minutes=minutes) for minutes in (-10, -4, -12, 0, 14, -7))
    for shift in Shift.all_of(festival.id):
        shift.location_id = shift.location_id or site.id
        for _place, person in assignments.roster(shift) if shift.starts_at < now else ():
            if chance.random() < 0.85:
                attendance.arrive(shift, person, Method.BADGE, min(now, shift.starts_at + next(lateness)))
                if shift.ends_at < now:
                    attendance.check_out(festival, shift.id, person, shift.ends_at)
