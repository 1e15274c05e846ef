"""The allocations that are handed out beyond a day's quantity, because their holders' days have changed."""

from collections.abc import Iterator

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.allocations import daily_quotas
from portal.allocations.daily_quotas import DailyQuota
from portal.allocations.models import Allocation
from portal.core.db.database import db
from portal.core.i18n.translation import ngettext
from portal.entitlements.models import Item
from portal.festivals.checks import ToDo
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.web.kit.access import pages, requires

blueprint = pages("overdrawn")


@blueprint.get("/allocations/overdrawn")
@requires(Permission.MANAGE_ALLOCATIONS)
def index(festival: Festival) -> ResponseReturnValue:
    quotas = _overdrawn(festival)
    named = select(Allocation, Group.name, Item.name).join_from(Allocation, Group).join_from(Allocation, Item)
    rows = db.session.execute(named.where(Allocation.id.in_(quotas)).order_by(Group.name_key, Item.name)).all()
    return render_template("allocations/overdrawn.html", rows=rows, quotas=quotas)


def overdrawn_quotas(festival: Festival) -> Iterator[ToDo]:
    """Counts the allocations of which more is handed out for a day than that day has."""
    count = len(_overdrawn(festival))
    message = ngettext(
        "%(num)d allocation is handed out beyond a day's quantity",
        "%(num)d allocations are handed out beyond a day's quantity",
        count,
    )
    yield ToDo(count, message)


def _overdrawn(festival: Festival) -> dict[int, DailyQuota]:
    quotas = daily_quotas.quotas_where(Allocation.festival_id == festival.id)
    return {id_: quota for id_, quota in quotas.items() if quota.overdrawn}
