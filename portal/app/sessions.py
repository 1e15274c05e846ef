"""Sessions, for browsers only."""

from flask import Flask, Request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface


class BrowserSessions(SecureCookieSessionInterface):
    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        """Opens the cookie's session.

        A request with a token has none, which spares every scan the making of a signer.
        """
        if request.path.startswith("/api/") and "HTTP_AUTHORIZATION" in request.environ:
            return self.session_class()
        return super().open_session(app, request)
