"""The demo has a build week."""

import pytest
from sqlalchemy import select

from portal.accounts.models import Membership, User
from portal.core.db.database import db
from portal.demo.festival import add_demo
from portal.engine.on_site import Phase
from portal.entitlements.models import Item
from portal.reports.dues import dues_of


@pytest.mark.sqlite_only
def test_the_demos_meals_differ_from_day_to_day(app, owner):
    with app.test_request_context():
        theirs = select(Membership.organisation_id).join(User).where(User.email == owner.email)
        festival = add_demo(db.session.scalar(theirs), 30)
        [meal] = [item.id for item in Item.all_of(festival.id) if item.name == "Meal"]
        due = dues_of(festival, [meal]).units
        meals = {phase: [sum(due[meal, day].values()) for day in days] for phase, days in festival.phases.items()}

    assert len(meals[Phase.BUILD]) == 7
    assert meals[Phase.BUILD][0] < meals[Phase.BUILD][-1] < min(meals[Phase.SHOW])
    assert len(set(meals[Phase.SHOW])) > 1
