"""Sessions, for browsers only."""

from flask import Flask, Request, Response, request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface, SessionMixin
from itsdangerous import BadData

_RENEWED_AFTER_SECONDS = 3600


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

    def should_set_cookie(self, app: Flask, session: SessionMixin) -> bool:
        """Sends the cookie if the session has changed, or else once an hour to renew it.

        A live search or a poll answers beside the page's own requests. Its copy of an unchanged session would overwrite
        theirs, and so lose a message such as "Pay back the deposit", or show it again on the next person's card.
        """
        return session.modified or (super().should_set_cookie(app, session) and not self._is_fresh(app))

    def _is_fresh(self, app: Flask) -> bool:
        if not (signer := self.get_signing_serializer(app)):
            return False
        try:
            signer.loads(request.cookies.get(self.get_cookie_name(app), ""), max_age=_RENEWED_AFTER_SECONDS)
        except BadData:
            return False
        return True
