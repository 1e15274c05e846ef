"""Tells a user that mail has been queued, and does not say that it is on its way when it is not."""

from flask import flash

from portal.core.i18n.translation import _, ngettext
from portal.core.mail import pacing, queueing


def flash_on_its_way(message: str) -> None:
    """Shows the message unless the mail server is failing. It gives no details, as a stranger may be asking."""
    if pacing.is_failing():
        flash(_("The mail server is not taking mail at the moment. The mail waits until it does."), "warning")
    else:
        flash(message)


def flash_mailed(number: int) -> None:
    if not number:
        flash(_("Nothing was sent, as there was nobody to send it to."), "warning")
    elif queueing.can_send():
        flash_on_its_way(ngettext("%(num)d mail is on its way.", "%(num)d mails are on their way.", number))
    else:
        flash(_("No mail server is set up, so nothing was sent. Copy the links from the mail log."), "warning")
