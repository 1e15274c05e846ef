"""What the pages of `messaging` add to the application."""

from portal.core.i18n.translation import N_
from portal.core.mail import pacing, queueing
from portal.web.kit.declarations import MenuEntry, Pages, TemplateGlobal
from portal.web.messaging import mail

DECLARATIONS = [
    Pages(mail.blueprint),
    MenuEntry(120, N_("Mail"), "mail", ("mail.index",)),
    TemplateGlobal("can_send_mail", queueing.can_send),
    TemplateGlobal("mail_hindrance", pacing.hindrance),
]
