"""Puts the API on the application."""

from functools import partial

from apiflask import APIFlask
from flask_wtf import CSRFProtect

from portal.api.kit.access import Routes
from portal.api.kit.errors import LimitedJSON
from portal.api.openapi.building import complete
from portal.core import wiring


def mount(app: APIFlask, csrf: CSRFProtect) -> None:
    app.json = LimitedJSON(app)
    app.config.update(
        OPENAPI_VERSION="3.1.0", AUTO_SERVERS=False, AUTO_404_RESPONSE=False, AUTO_VALIDATION_ERROR_RESPONSE=False
    )
    app.security_schemes = {"token": {"type": "http", "scheme": "bearer"}}
    app.spec_processor(partial(complete, app))
    for blueprint in (each.blueprint for each in wiring.declared(Routes)):
        csrf.exempt(blueprint)  # A token, unlike a cookie, is never sent by itself.
        app.register_blueprint(blueprint)
