"""For load balancers and monitors."""

import hmac

from flask import Response, request
from sqlalchemy import select

from portal.accounts.guard import public
from portal.core import clock, writability
from portal.core.db.database import db
from portal.core.outbox.sending import workers_are_alive
from portal.core.problems import not_found
from portal.core.security.keys import fingerprint
from portal.core.settings import current_settings
from portal.festivals.models import Organisation
from portal.operations.monitoring import exposition
from portal.operations.monitoring.counters import current_counters
from portal.web.kit.access import pages

blueprint = pages("health", under_festival=False)


@blueprint.get("/healthz")
@public
def healthz() -> dict[str, object]:
    """Says whether the server is ready. Ready means able to scan, which needs only the database."""
    db.session.execute(select(Organisation.id).limit(1))
    writability.check()
    return {"status": "ok", "workers": workers_are_alive()}


@blueprint.get("/metrics")
@public
def metrics() -> Response:
    """Serves the metrics. They cover every organisation, so no account's token opens them: only the operator's."""
    token, counters = current_settings().metrics_token, current_counters()
    if not token or not counters:
        raise not_found()
    if not hmac.compare_digest(fingerprint(request.headers.get("Authorization", "")), fingerprint(f"Bearer {token}")):
        refusal = "Send STAGEDOOR_METRICS_TOKEN as a bearer token.\n"
        return Response(refusal, 401, {"WWW-Authenticate": "Bearer"}, mimetype="text/plain")
    return Response(exposition.expose(counters, clock.now()), content_type=exposition.CONTENT_TYPE)
