"""What days on site add to the application."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.core.wiring import Listener
from portal.days import lifecycle
from portal.engine.on_site import Phase
from portal.festivals.copying import CopyStep
from portal.festivals.festivals import calendar_changed
from portal.participants.lifecycle import BeforeMerge, OnReplace

DECLARATIONS = [
    Labels(Phase, {Phase.BUILD: N_("Build"), Phase.SHOW: N_("Show days"), Phase.BREAK: N_("Break")}),
    BeforeMerge(lifecycle.join_days),
    OnReplace(lifecycle.hand_on_days),
    CopyStep(lifecycle.copy_phases),
    Listener(calendar_changed, lifecycle.follow_a_move),
]
