"""The scan page behind a checkpoint's public link."""

from functools import wraps
from typing import Any

from portal.accounts.guard import View, public
from portal.offline import handing_in
from portal.scanning import scan_sessions
from portal.web.kit.access import pages, without_csrf_token
from portal.web.scanning.scan_views import add_scan_pages

blueprint = without_csrf_token(pages("link_scan", under_festival=False))


def _with_session(view: View, hands_in: bool) -> View:
    of_link = handing_in.of_link if hands_in else scan_sessions.of_link

    @wraps(view)
    def with_session(token: str, **arguments: Any) -> Any:
        return view(of_link(token), **arguments)

    return public(with_session)


add_scan_pages(blueprint, "/checkpoint/<token>", _with_session)
