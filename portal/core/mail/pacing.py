"""How fast mail may go: by the setting, and by what the mail server has answered."""

from datetime import timedelta

from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.mail.models import MailServer
from portal.core.security.keys import current_keys
from portal.core.settings import current_settings

# In seconds, by the number of setbacks in a row. The first five add up to just over the minute that most limits count.
_PAUSES_WHEN_THROTTLED = (2, 5, 10, 15, 30, 30, 60, 60, 120, 300)
_PAUSES = (10, 30, 60, 120, 300)
_LEAST_GAP, _WIDEST_GAP = 0.05, 6.0
_RECOVERY = 0.98  # Each mail that is taken narrows the gap.
_MARGIN = 1.02  # Or the server could count one more than the setting within its own minute.


def current_server() -> MailServer:
    """Returns what is known about the server. Add it to the session to store a change."""
    settings = current_settings()
    key = current_keys().derive(f"mail server {settings.smtp_url} {settings.mail_from}")
    known = db.session.get(MailServer, key, populate_existing=True)
    return known or MailServer(settings_hash=key, is_throttling=False, setbacks=0, gap_seconds=0)


def is_paused(server: MailServer) -> bool:
    return server.paused_until is not None and server.paused_until > clock.now()


def gap_of(server: MailServer) -> float:
    """Returns the seconds between two mails. They are spread evenly over the minute."""
    per_minute = current_settings().mail_per_minute
    return max(server.gap_seconds, _MARGIN * 60 / per_minute if per_minute else 0)


def seconds_to_wait(server: MailServer) -> float:
    """Returns how long it is until the next mail's turn."""
    gap = gap_of(server)
    passed = (clock.now() - server.last_tried_at).total_seconds() if server.last_tried_at else gap
    return min(gap, max(0, gap - passed))


def note_taken(server: MailServer) -> None:
    server.paused_until, server.trouble, server.is_throttling, server.setbacks = None, None, False, 0
    server.gap_seconds = server.gap_seconds * _RECOVERY if server.gap_seconds >= _LEAST_GAP else 0


def pause(server: MailServer, trouble: str, is_throttling: bool = False) -> None:
    pauses = _PAUSES_WHEN_THROTTLED if is_throttling else _PAUSES
    server.paused_until = clock.now() + timedelta(seconds=pauses[min(server.setbacks, len(pauses) - 1)])
    server.trouble, server.is_throttling, server.setbacks = trouble, is_throttling, server.setbacks + 1
    if is_throttling:
        server.gap_seconds = min(_WIDEST_GAP, 2 * max(server.gap_seconds, _LEAST_GAP))


def is_failing() -> bool:
    """Tells whether the server could not be reached, or refused the sender, the last time that it was tried."""
    server = current_server()
    return server.trouble is not None and not server.is_throttling


def hindrance() -> str | None:
    """Returns why mail is waiting, in the reader's language, or None if the server took the last one."""
    if current_settings().smtp_url is None or (server := current_server()).trouble is None:
        return None
    if server.is_throttling:
        return _("The mail server asks for patience, so mail goes out more slowly.") if is_paused(server) else None
    return _("The mail server is not taking mail: %(why)s", why=server.trouble)
