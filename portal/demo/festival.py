"""Puts the demo festival together."""

from random import Random

from sqlalchemy import func, select

from portal.accounts.models import Membership, Role
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.demo.allocations import add_allocations
from portal.demo.briefings import add_briefings, add_information
from portal.demo.catering import add_catering
from portal.demo.days import add_daily_quota, add_groups_with_days, dates_around
from portal.demo.devices import add_devices
from portal.demo.extra_fields import add_extra_fields
from portal.demo.history import add_history
from portal.demo.master_list import add_saved_views
from portal.demo.messages import add_messages
from portal.demo.overrides import add_overrides
from portal.demo.people import add_people
from portal.demo.programme import add_programme
from portal.demo.requirements import add_requirements
from portal.demo.shifts import add_shifts
from portal.demo.site import add_site
from portal.demo.team_and_webhook import add_team, add_webhook
from portal.demo.volunteering import add_volunteering
from portal.festivals import festivals
from portal.festivals.models import Festival, FestivalStatus

NAME = "Harbour Lights (made-up demo)"
DEFAULT_SIZE = 240


def add_demo(organisation_id: int, size: int = DEFAULT_SIZE) -> Festival:
    today, chance = clock.now().date(), Random(1)
    fields = festivals.FestivalFields.model_validate(
        {"name": NAME, "timezone": "Europe/Amsterdam", **dates_around(today)}
    )
    with work.unit_of_work():
        festival = festivals.create(organisation_id, fields)
        festival.status = FestivalStatus.SHOWDAY
        add_site(festival, size)
        add_extra_fields(festival)
        add_groups_with_days(festival)
    through_the_form = min(2, size // 10)
    people = add_people(festival, size - through_the_form, chance)
    add_shifts(festival, chance)
    add_volunteering(festival, accepted=through_the_form)
    with work.unit_of_work():
        add_allocations(festival)
        add_daily_quota(festival)
        add_team(festival)
        add_webhook(festival)
    add_history(festival, people, chance)
    add_overrides(festival)
    add_devices(festival, people)
    with work.unit_of_work():
        add_programme(festival)
        add_information(festival)
        add_briefings(festival)
        add_messages(festival)
    with work.unit_of_work():
        owner = select(Membership.user_id).filter_by(organisation_id=organisation_id, role=Role.OWNER)
        owner_id = db.session.scalars(owner.order_by(Membership.id).limit(1)).one()
        add_requirements(festival, owner_id)
        add_catering(festival, owner_id)
        add_saved_views(festival)
    return festival


def ensure_demo(organisation_id: int) -> None:
    """Adds one, unless there is one that is still running."""
    running = festivals.of_organisation(organisation_id).where(
        Festival.name == NAME, func.coalesce(Festival.show_end_date, Festival.end_date) >= clock.now().date()
    )
    if not db.session.scalar(running.limit(1)):
        add_demo(organisation_id)
