"""What an organiser may decide about a stranger's entry that resembles a blocked person."""

from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.participants.blocks import BlockMatch


def refuse_match(match: BlockMatch | None, name: str, despite_blocks: bool) -> None:
    """Refuses a match by name and contact. One by either is refused until it is accepted on purpose."""
    if match and match.by_both:
        raise conflict("participant_blocked", _("%(name)s is blocked. Unblock them first.", name=name))
    if match and not despite_blocks:
        message = _("%(name)s may be someone who is blocked, so nobody was accepted. Decide on them alone.", name=name)
        raise conflict("participant_blocked", message)
