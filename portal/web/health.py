"""For load balancers and monitors."""

from sqlalchemy import select

from portal.accounts.permissions import public
from portal.core.database import db
from portal.core.outbox.sending import workers_are_alive
from portal.festivals.models import Organisation
from portal.web.access import pages

blueprint = pages("health", under_festival=False)


@blueprint.get("/healthz")
@public
def healthz() -> dict[str, object]:
    """Ready means able to scan, which needs only the database."""
    db.session.execute(select(Organisation.id).limit(1))
    return {"status": "ok", "workers": workers_are_alive()}
