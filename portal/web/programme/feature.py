"""What the pages of `programme` add to the application."""

from portal.core.i18n.translation import N_
from portal.festivals.parts import Part
from portal.programme.models import SubEvent
from portal.web.directory.declarations import FilterChoice
from portal.web.kit.declarations import Pages, SettingsTab, TemplateGlobal
from portal.web.programme import series, sub_events

DECLARATIONS = [
    Pages(series.blueprint, under="Settings"),
    Pages(sub_events.blueprint, under="Settings"),
    Part(
        "sub_events",
        N_("Sub-events"),
        N_("Named days within the festival, or a series of dates, each with its own people, shifts and figures."),
        lambda festival: [SubEvent.of(festival.id)],
    ),
    SettingsTab(
        25, N_("Sub-events"), "sub_events.index", "sub_events", own_title=lambda: sub_events.own_label(plural=True)
    ),
    TemplateGlobal("sub_event_label", sub_events.own_label),
    TemplateGlobal("sub_event_names", sub_events.names),
    TemplateGlobal("sub_event_options", sub_events.options),
    FilterChoice("sub_event_id", N_("The whole festival"), sub_events.options_of),
]
