"""What the pages of `campaigns` add to the application."""

from portal.campaigns import merge_fields
from portal.core import markdown
from portal.core.i18n.translation import N_
from portal.festivals.checks import ToDoCheck
from portal.web.campaigns import choosing, inbox, messages, reading, twilio_reports
from portal.web.directory.declarations import BulkAction
from portal.web.kit.declarations import NamedPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.kit.navigation import shows
from portal.web.passes.cards import PageCard, Section

DECLARATIONS = [
    Pages(messages.blueprint, under="Messages"),
    Pages(inbox.blueprint, under="Messages"),
    Pages(reading.on_their_page),
    Pages(reading.by_short_link),
    Pages(twilio_reports.blueprint),
    PageCard(Section.ALERTS, "campaigns/_alerts.html", reading.alerts),
    PageCard(Section.MESSAGES, "campaigns/_on_pass.html", reading.card),
    BulkAction(30, N_("Write to…"), "send", "messages.to_selected", is_offered=lambda festival: shows("messages")),
    ToDoCheck("open_replies", inbox.open_replies, "inbox.index", "inbox"),
    ToDoCheck("paused_messages", inbox.paused_messages, "messages.index", "player-pause"),
    TemplateFilter("markdown", markdown.to_html),
    TemplateFilter("with_fields", markdown.fill),
    TemplateFilter("without_links", merge_fields.without_links),
    TemplateGlobal("audience_choices", choosing.choices),
    TemplateGlobal("merge_fields", merge_fields.MEANINGS.items),
    TemplateGlobal("count_open_replies", inbox.count_open),
    NamedPage(N_("Inbox"), "inbox.index"),
]
