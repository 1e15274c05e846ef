"""What the API routes of `messaging` add to the application."""

from portal.api.kit.access import Routes
from portal.api.messaging import mail, mail_look

DECLARATIONS = [
    Routes(mail.blueprint),
    Routes(mail_look.blueprint),
]
