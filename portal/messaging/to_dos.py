"""What the overview says about mail."""

from collections.abc import Iterator

from sqlalchemy import select

from portal.core.db.paging import count
from portal.core.i18n.translation import ngettext
from portal.core.mail.models import Mail, MailStatus
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival


def failed_mail(festival: Festival) -> Iterator[ToDo]:
    """Counts the mails that could not be delivered."""
    # The "+ 0" starts SQLite from the few that failed, and not from all of the festival's.
    failed = count(select(Mail).where(Mail.status == MailStatus.FAILED, Mail.festival_id + 0 == festival.id))
    message = ngettext("%(num)d mail has failed", "%(num)d mails have failed", failed)
    yield ToDo(failed, message, {"status": MailStatus.FAILED.value})


DECLARATIONS = [ToDoCheck("failed_mail", failed_mail, "mail.index", "mail-x", is_fault=True)]
