"""The export of requirements: a row for each person and each requirement that they need."""

from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import select

from portal.accounts.models import User
from portal.core.db.database import db
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.reports.shapes import Cell, Table
from portal.requirements import chasing, progress
from portal.requirements.locks import asked_in
from portal.requirements.models import Completion, Requirement


class RequirementFilter(Fields):
    requirement_id: Id | None = None


def requirements(festival: Festival, wanted: RequirementFilter, now: datetime) -> list[Table]:
    if wanted.requirement_id:
        Requirement.referenced(festival.id, wanted.requirement_id, "requirement_id")
    headings = [
        _("Requirement"),
        _("Company"),
        _("Name"),
        _("Status"),
        _("Version"),
        _("When"),
        _("Recorded by"),
        _("Valid until"),
    ]
    return [Table("requirements", _("Requirements"), headings, list(_rows(festival, wanted)))]


def _rows(festival: Festival, wanted: RequirementFilter) -> Iterator[list[Cell]]:
    recorders = select(User).where(User.id.in_(select(Completion.recorded_by_id).filter_by(festival_id=festival.id)))
    names: dict[int | None, str] = {user.id: user.shown_name for user in db.session.scalars(recorders)}
    for requirement_id, standings in progress.standings(festival, wanted.requirement_id).items():
        name, listed = asked_in(festival)[requirement_id].name, set[int]()
        for company in chasing.by_company(festival, standings):
            for person in (each for each in company.people if each.id not in listed):
                listed.add(person.id)
                done, when = person.standing.accepted, list[Cell]([None] * 4)
                if done:
                    when = [
                        done.version,
                        done.completed_at,
                        names.get(done.recorded_by_id, person.name),
                        done.valid_until,
                    ]
                yield [name, company.name, person.name, person.standing.progress, *when]
