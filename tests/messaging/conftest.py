import pytest
from sqlalchemy import update

from portal.core.db import work
from portal.core.db.database import db
from portal.core.mail.models import Mail, MailStatus


@pytest.fixture(autouse=True)
def _no_mail_left_over(app):
    """One sender takes all that waits, so what a test leaves would reach the next one's server."""
    yield
    with app.app_context(), work.unit_of_work():
        db.session.execute(update(Mail).filter_by(status=MailStatus.QUEUED).values(status=MailStatus.KEPT))
