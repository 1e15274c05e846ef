"""Around every request: its id, the client's address, what HTTPS calls for, and its line in the log.

A scan passes through here, so this works on WSGI's own lists, which is quicker than Flask's hooks.
"""

import logging
import re
from collections.abc import Iterable
from random import getrandbits
from time import perf_counter
from typing import Any
from urllib.parse import urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, request
from werkzeug.middleware.proxy_fix import ProxyFix

from portal.app import memory, retrying
from portal.core import logs
from portal.core.settings import Settings
from portal.operations.local_names import is_local
from portal.operations.monitoring.counters import Counters

SLOW_SECONDS = 5
_LARGE_SECONDS = 0.2  # A request that took this long has probably used much memory.

_ID = "stagedoor.request_id"
_PLAUSIBLE_ID = re.compile(r"[A-Za-z0-9._=-]{8,100}")
_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})
_HSTS = ("Strict-Transport-Security", "max-age=31536000")

logger = logging.getLogger(__name__)


def init_app(app: Flask, settings: Settings) -> None:
    memory.share_between_threads()
    wrapped: WSGIApplication = _Edge(retrying.around(app.wsgi_app), settings, app.extensions["counters"])
    if proxies := settings.trusted_proxies:
        wrapped = ProxyFix(wrapped, x_for=proxies, x_proto=proxies, x_host=proxies)
    if proxies > 1:
        # Proxies add to the list of addresses, but most replace the scheme and the host.
        wrapped = ProxyFix(wrapped, x_for=0, x_proto=1, x_host=1)
    app.wsgi_app = wrapped  # type: ignore[assignment]
    app.jinja_env.globals["request_id"] = lambda: request.environ.get(_ID)


class _Edge:
    def __init__(self, app: WSGIApplication, settings: Settings, counters: Counters | None) -> None:
        self._app, self._counters = app, counters
        self._has_proxy, self._is_https = settings.trusted_proxies > 0, settings.is_https
        # On a local name HSTS would bar the plain page where a phone learns to trust `serve --lan`.
        self._has_hsts = settings.is_https and not is_local(urlsplit(settings.base_url or "").hostname or "")

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started = perf_counter()
        given = environ.get("HTTP_X_REQUEST_ID", "") if self._has_proxy else ""
        request_id = environ[_ID] = given if given and _PLAUSIBLE_ID.fullmatch(given) else f"{getrandbits(64):016x}"

        def answer(status: str, headers: list[tuple[str, str]], *failure: Any) -> Any:
            if environ.get("PATH_INFO", "").startswith("/static/") and status < "400":
                # A cache may keep these for everyone, so they must neither carry a sign-in nor vary with it.
                headers = [header for header in headers if header[0] not in ("Set-Cookie", "Vary")]
            if self._is_https or environ["wsgi.url_scheme"] == "https":
                headers = [_secured(header) if header[0] == "Set-Cookie" else header for header in headers]
            if self._has_hsts:
                headers.append(_HSTS)
            headers.append(("X-Request-Id", request_id))
            self._note(environ, status[:3], perf_counter() - started)
            return start_response(status, headers, *failure)

        token = logs.subject.set(request_id)
        try:
            return self._app(environ, answer)
        finally:
            logs.subject.reset(token)
            if perf_counter() - started > _LARGE_SECONDS:
                memory.give_back()

    def _note(self, environ: WSGIEnvironment, status: str, seconds: float) -> None:
        """By the route's pattern and never the path, as many paths hold a secret."""
        rule = getattr(environ.get("werkzeug.request"), "url_rule", None)
        route = rule.rule if rule else "unknown"
        method = environ["REQUEST_METHOD"] if environ["REQUEST_METHOD"] in _METHODS else "other"
        if self._counters:
            self._counters.count_request(method, route, status, seconds)
        level = logging.ERROR if status >= "500" else logging.WARNING if seconds > SLOW_SECONDS else logging.INFO
        if logger.isEnabledFor(level):
            logger.log(level, "%s %s %s %.0f ms %s", method, route, status, seconds * 1000, environ.get("REMOTE_ADDR"))


def _secured(header: tuple[str, str]) -> tuple[str, str]:
    name, cookie = header
    return header if "; Secure" in cookie else (name, f"{cookie}; Secure")
