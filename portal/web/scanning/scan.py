"""The scan page for someone who is signed in."""

from functools import wraps
from typing import Any

from portal.accounts.guard import View
from portal.accounts.permissions import Permission, current_actor
from portal.festivals.models import Festival
from portal.offline import handing_in
from portal.scanning import scan_sessions
from portal.web.kit.access import pages, requires
from portal.web.scanning.scan_views import add_scan_pages

blueprint = pages("scan")


def _with_session(view: View, hands_in: bool) -> View:
    of_user = handing_in.of_user if hands_in else scan_sessions.of_user

    @wraps(view)
    def with_session(festival: Festival, checkpoint_id: int, **arguments: Any) -> Any:
        return view(of_user(festival, checkpoint_id, current_actor().user_id), **arguments)

    return requires(Permission.SCAN)(with_session)


add_scan_pages(blueprint, "/scan/<int:checkpoint_id>", _with_session)
