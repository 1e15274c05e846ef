"""Webhooks: endpoints, their deliveries, and what can be done about those."""

import json
from collections.abc import Callable, Sequence

from flask import flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.core.events import Event
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.festivals.models import Festival
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.web.kit.forms import read_query
from portal.webhooks import deliveries, endpoints, signing, turning_off
from portal.webhooks.models import DeliveryStatus, Endpoint
from portal.webhooks.outcomes import Attempt

blueprint = pages("webhooks")
_EVENTS = [(event.value, event.value) for event in Event]


@blueprint.get("/webhooks")
@requires(Permission.MANAGE_INTEGRATIONS)
def index(festival: Festival) -> ResponseReturnValue:
    rows = [(endpoint, deliveries.count_waiting(endpoint)) for endpoint in Endpoint.all_of(festival.id)]
    return render_template("webhooks/index.html", rows=rows, events=_EVENTS)


Editor(
    "webhooks",
    Endpoint,
    endpoints.EndpointFields,
    "webhooks/edit.html",
    endpoints.save,
    permission=Permission.MANAGE_INTEGRATIONS,
    context=lambda festival, endpoint: {"events": _EVENTS},
    deletes_when_closed=True,
    locks=False,
).register(blueprint)


@blueprint.get("/webhooks/<int:id>")
@requires(Permission.MANAGE_INTEGRATIONS)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    endpoint = Endpoint.get(festival.id, id)
    query = read_query(deliveries.DeliveryQuery)
    if query.status is DeliveryStatus.FAILED:  # Whoever looks for failures also means those that are still being tried.
        query = query.model_copy(update={"status": None, "failing": True})
    return render_template(
        "webhooks/show.html",
        endpoint=endpoint,
        page=deliveries.find_deliveries(endpoint, query),
        events=_EVENTS,
        secret=signing.secret_of(endpoint),
        overlaps=signing.overlaps(endpoint),
        why_off=endpoint.off_reason and turning_off.explain(endpoint.off_reason),
    )


@blueprint.get("/webhooks/<int:id>/deliveries/<int:delivery_id>")
@requires(Permission.MANAGE_INTEGRATIONS)
def delivery(festival: Festival, id: int, delivery_id: int) -> ResponseReturnValue:
    endpoint = Endpoint.get(festival.id, id)
    shown = deliveries.get_delivery(endpoint, delivery_id)
    attempts = [Attempt.model_validate(each) for each in reversed(shown.attempts or ())]
    return render_template(
        "webhooks/delivery.html",
        endpoint=endpoint,
        delivery=shown,
        attempts=attempts,
        headers=signing.headers_of(shown.message_id, attempts[0].at, attempts[0].signature) if attempts else {},
        body=json.dumps(json.loads(shown.body), indent=2, ensure_ascii=False),
    )


@blueprint.post("/webhooks/<int:id>/test")
@requires(Permission.MANAGE_INTEGRATIONS)
def test(festival: Festival, id: int) -> ResponseReturnValue:
    endpoint = Endpoint.get(festival.id, id)
    return _unless_off(id, lambda: url_for(".delivery", id=id, delivery_id=deliveries.send_test(endpoint).id))


@blueprint.post("/webhooks/<int:id>/resend")
@blueprint.post("/webhooks/<int:id>/deliveries/<int:delivery_id>/resend")
@requires(Permission.MANAGE_INTEGRATIONS)
def resend(festival: Festival, id: int, delivery_id: int | None = None) -> ResponseReturnValue:
    endpoint = Endpoint.get(festival.id, id)

    def act() -> str:
        if delivery_id is None:
            flash(_("On their way again: %(count)s.", count=deliveries.resend(endpoint)))
            return url_for(".show", id=id)
        deliveries.resend(endpoint, deliveries.get_delivery(endpoint, delivery_id))
        return url_for(".delivery", id=id, delivery_id=delivery_id)

    return _unless_off(id, act)


@blueprint.post("/webhooks/<int:id>/rotate")
@requires(Permission.MANAGE_INTEGRATIONS)
def rotate(festival: Festival, id: int) -> ResponseReturnValue:
    signing.rotate(Endpoint.get_locked(festival.id, id), keep_former="at_once" not in request.form)
    flash(_("There is a new secret. Give it to the receiver."))
    return redirect(url_for(".show", id=id))


def webhooks_turned_off() -> Sequence[tuple[int, str]]:
    """Returns the webhooks that were turned off, for the warning on every page."""
    return endpoints.turned_off(g.festival) if current_actor().may(Permission.MANAGE_INTEGRATIONS) else ()


def _unless_off(id: int, act: Callable[[], str]) -> ResponseReturnValue:
    try:
        return redirect(act())
    except Problem as problem:
        if problem.status != 409:
            raise
        flash(problem.message, "danger")
        return redirect(url_for(".show", id=id))
