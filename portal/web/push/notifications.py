"""Turning notifications on and off, from the personal page."""

from typing import Any

from flask import jsonify, request
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core.problems import Problem
from portal.core.security.keys import fingerprint
from portal.core.validation import validate
from portal.push import subscriptions, vapid
from portal.push.subscriptions import EndpointFields, SubscriptionFields
from portal.web.kit.secret_pages import secret_pages
from portal.web.passes.cards import PersonalPage, open_page

blueprint = secret_pages("notifications")


def switch(page: PersonalPage) -> dict[str, Any] | None:
    """Offers to turn on notifications, until the festival is closed."""
    return None if page.festival.is_closed else {}


@blueprint.get("/pass/<token>/notifications")
@public
def state(token: str) -> ResponseReturnValue:
    """Gives the key to subscribe with, and a hash of each endpoint, by which a browser knows its own."""
    browsers = subscriptions.of(open_page(token).person.id)
    hashes = [fingerprint(each.endpoint).hex() for each in browsers]
    return jsonify(key=vapid.public_key(vapid.private_key()), endpoints=hashes)


@blueprint.post("/pass/<token>/notifications/on")
@public
def turn_on(token: str) -> ResponseReturnValue:
    person = open_page(token).person
    try:
        fields = validate(SubscriptionFields, request.get_json())
    except Problem as problem:
        return jsonify(message=next(iter(problem.errors.values()), [problem.message])[0]), problem.status
    subscriptions.subscribe(person, token, fields)
    return "", 204


@blueprint.post("/pass/<token>/notifications/off")
@public
def turn_off(token: str) -> ResponseReturnValue:
    subscriptions.unsubscribe(open_page(token).person, validate(EndpointFields, request.get_json()).endpoint)
    return "", 204
