"""Builds the application from its settings."""

import gc
from collections.abc import Callable
from datetime import timedelta
from functools import cache, partial
from importlib.metadata import version
from typing import Any

from apiflask import APIFlask, HTTPError
from flask import Flask, request
from flask.typing import ResponseReturnValue
from flask_wtf import CSRFProtect
from werkzeug.routing import IntegerConverter, Rule

from portal.api.kit import mounting as api
from portal.api.kit.access import PREFIX
from portal.api.kit.errors import problem_response
from portal.app import bodies, compiled_templates, edge, features, headers, retrying
from portal.app.sessions import BrowserSessions
from portal.app.whole_responses import WholeResponse
from portal.core import logs
from portal.core.db import database
from portal.core.db.database import db
from portal.core.fields import MAX_ID
from portal.core.files.bundled import STATIC, TEMPLATES
from portal.core.http import static_files
from portal.core.http.failures import as_problem
from portal.core.redis import RedisConnection
from portal.core.security.keys import Keys
from portal.core.settings import Settings
from portal.operations import installation
from portal.operations.monitoring import counters
from portal.web.kit import mounting as web
from portal.web.kit.errors import problem_page


class IdConverter(IntegerConverter):
    """A number too large for the database is a 404, like any other id that does not exist."""

    regex = r"[0-9]{1,16}"

    def __init__(self, url_map: Any) -> None:
        super().__init__(url_map, max=MAX_ID)


class LazyRule(Rule):
    """Compiles the function that builds its address when that is first needed. All of them take half a second."""

    def _compile_builder(self, append_unknown: bool = True) -> Callable[..., tuple[str, str]]:
        compiled = cache(partial(super()._compile_builder, append_unknown))
        return lambda rule, /, **values: compiled()(rule, **values)


def create_app(settings: Settings | None = None) -> APIFlask:
    settings = settings or Settings()
    settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    app = APIFlask(
        "portal",
        title="Stagedoor",
        version=version("stagedoor"),
        spec_path=f"{PREFIX}/openapi.json",
        docs_path=None,
        json_errors=False,
        template_folder=str(TEMPLATES),
        static_folder=str(STATIC),
    )
    keys = Keys(settings)
    logs.configure(settings, keys.secrets)
    app.extensions.update(settings=settings, keys=keys, redis=RedisConnection(settings))
    app.config.update(
        SECRET_KEY=keys.derive("sessions"),
        SESSION_COOKIE_NAME="stagedoor",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.is_https,
        PERMANENT_SESSION_LIFETIME=timedelta(days=14),
        WTF_CSRF_TIME_LIMIT=None,  # A scan page stays open all day.
    )
    app.session_interface = BrowserSessions()
    app.response_class = WholeResponse
    app.url_rule_class = LazyRule
    app.url_map.converters["int"] = IdConverter
    database.init_app(app, settings)
    features.install()
    bodies.init_app(app)  # Before the CSRF check, which reads the body.
    csrf = CSRFProtect()
    api.mount(app, csrf)
    web.mount(app, csrf)
    compiled_templates.keep_for(app.jinja_env)
    app.after_request(headers.protect)
    # APIFlask has a handler of its own for its errors, which the general one would not displace.
    app.register_error_handler(HTTPError, _answer_failure)
    app.register_error_handler(Exception, _answer_failure)
    static_files.init_app(app)
    counters.init_app(app, settings)
    edge.init_app(app, settings)
    gc.freeze()  # What is loaded by now stays. A full collection over it would stall a request for 200 ms.
    return app


def _answer_failure(error: Exception) -> ResponseReturnValue:
    retrying.start_again_after(error)
    problem = as_problem(error)
    return problem_response(problem) if request.path.startswith("/api/") else problem_page(problem)


def create_joined_app() -> Flask:
    app = create_app()
    with app.app_context():
        installation.join_if_reachable()
        db.session.close()
        db.engine.dispose()  # A server that forks now must not hand this connection to its children.
    return app
