"""What higher layers do when a lower one changes something, without the lower one knowing them."""

from collections.abc import Callable
from typing import Any

from portal.core.work import participants_stale
from portal.credentials import credentials
from portal.entitlements import evaluation, giving, items, rules
from portal.entitlements.models import Item
from portal.festivals.records import deleting
from portal.participants.models import Group, Participant
from portal.participants.participants import participants_added
from portal.scanning import checkpoints
from portal.zones import presence
from portal.zones.models import Zone

# In order: what can refuse comes before what tidies up.
_BEFORE_DELETING: dict[type, list[Callable[[Any], None]]] = {
    Group: [rules.refuse_if_group_is_used],
    Item: [checkpoints.refuse_if_item_is_used],
    Participant: [credentials.revoke_all_of, giving.revoke_all_of, presence.forget],
    Zone: [checkpoints.refuse_if_zone_is_used, items.forget_zone],
}


def connect() -> None:
    participants_stale.connect(evaluation.evaluate_stale)
    participants_added.connect(credentials.issue_qr_codes)
    deleting.connect(_before_deleting)


def _before_deleting(model: type, record: Any) -> None:
    for listener in _BEFORE_DELETING.get(model, ()):
        listener(record)
