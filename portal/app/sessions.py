"""Sessions, for browsers only."""

from flask import Flask, Request, Response
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin


class BrowserSessions(SecureCookieSessionInterface):
    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        """Opens the cookie's session.

        A request with a token has none, which spares every scan the making of a signer.
        """
        if request.path.startswith("/api/") and "HTTP_AUTHORIZATION" in request.environ:
            return self.session_class()
        return super().open_session(app, request)

    def save_session(self, app: Flask, session: SessionMixin, response: Response) -> None:
        """Saves the session. An empty one that nobody touched needs no look at the cookie's settings."""
        if session or session.accessed or session.modified:
            super().save_session(app, session, response)
