"""The export of requirements: a row for each person and each requirement that they need."""

from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import select

from portal.accounts.models import User
from portal.core.db.database import db
from portal.core.fields import Fields, Id
from portal.core.i18n.folding import fold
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
    for requirement_id, standings in progress.standings(festival, wanted.requirement_id, with_records=True).items():
        name = asked_in(festival)[requirement_id].name
        company_of = {id_: each.name for each in chasing.by_company(festival, standings) for id_ in each.own}
        people = chasing.named(standings, standings).values()
        for person in sorted(people, key=lambda person: fold(company_of[person.id] or "")):
            done, record = person.standing.accepted, list[Cell]([None] * 4)
            if done:
                record = [
                    done.version,
                    done.completed_at,
                    names.get(done.recorded_by_id, person.name),
                    done.valid_until,
                ]
            yield [name, company_of[person.id], person.name, person.standing.progress, *record]
