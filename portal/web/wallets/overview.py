"""The organiser's page of wallet passes: whether they are offered, how many there are, and which are out of date."""

from collections.abc import Iterator

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import func, select

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.i18n.translation import _, ngettext
from portal.festivals.checks import ToDo
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants.models import Participant
from portal.wallets import issuing
from portal.wallets.keys import KeyFault
from portal.wallets.models import Wallet, WalletPass
from portal.web.kit.access import pages, requires

blueprint = pages("wallets")
_MOST_SHOWN = 100


@blueprint.get("/wallets")
@requires(Permission.MANAGE_FESTIVAL)
def index(festival: Festival) -> ResponseReturnValue:
    live = select(WalletPass.wallet, func.count()).filter_by(festival_id=festival.id, ended_at=None)
    failing = issuing.failing(festival).add_columns(Participant).join(Participant)
    return render_template(
        "wallets/index.html",
        names=issuing.NAMES,
        offered=issuing.offered(),
        broken=_broken(),
        counts=dict(db.session.execute(live.group_by(WalletPass.wallet)).all()),
        failing=db.session.execute(failing.order_by(WalletPass.id).limit(_MOST_SHOWN)).all(),
        failing_count=_count_failing(festival),
    )


@blueprint.post("/wallets/retry")
@allowed_when_closed
@requires(Permission.MANAGE_FESTIVAL)
def retry(festival: Festival) -> ResponseReturnValue:
    issuing.try_again(festival)
    flash(_("These passes will be tried again in a moment."))
    return redirect(url_for(".index"))


def to_do(festival: Festival) -> Iterator[ToDo]:
    """Counts the wallet passes that could not be updated, and the wallets whose keys have stopped working."""
    count = _count_failing(festival)
    yield ToDo(count, ngettext("%(num)d wallet pass is out of date", "%(num)d wallet passes are out of date", count))
    for wallet in _broken():
        yield ToDo(1, _("The keys for %(wallet)s do not work", wallet=issuing.NAMES[wallet]))


def is_set_up() -> bool:
    return bool(issuing.offered() or _broken())


def _count_failing(festival: Festival) -> int:
    return db.session.scalar(issuing.failing(festival).with_only_columns(func.count())) or 0


def _broken() -> list[Wallet]:
    broken = []
    for wallet, load in issuing.LOADERS.items():
        try:
            load()
        except KeyFault:
            broken.append(wallet)
    return broken
