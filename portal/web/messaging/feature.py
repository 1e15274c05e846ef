"""What the pages of `messaging` add to the application."""

from sqlalchemy import select

from portal.campaigns.models import Message
from portal.core.i18n.translation import N_
from portal.core.mail import pacing, queueing
from portal.core.mail.models import Mail
from portal.festivals.parts import Part
from portal.messaging import to_dos
from portal.web.kit.declarations import MenuEntry, NamedPage, Pages, TemplateGlobal
from portal.web.messaging import mail

DECLARATIONS = [
    Pages(mail.blueprint, under="Messages"),
    MenuEntry(105, N_("Messages"), "mail", ("messages.index", "mail.index"), part="messages", else_under="Settings"),
    Part(
        "messages",
        N_("Messages"),
        N_("Writing to people, and the log of all mail. When off, they are a tab of Settings."),
        lambda festival: [select(Mail).where(Mail.festival_id == festival.id), Message.of(festival.id)],
        is_usual=True,
    ),
    TemplateGlobal("can_send_mail", queueing.can_send),
    TemplateGlobal("mail_hindrance", pacing.hindrance),
    *to_dos.DECLARATIONS,
    NamedPage(N_("Mail log"), "mail.index"),
    NamedPage(N_("Look and wording"), "mail.look"),
]
