"""What the pages of `scanning` add to the application."""

from typing import Any

from sqlalchemy import Select, Text, cast, or_, select

from portal.accounts.models import Appointment, FestivalRole
from portal.arrivals.models import Arrival
from portal.core.i18n.translation import N_
from portal.festivals.models import Festival
from portal.festivals.parts import Part
from portal.scanning.messages import worded
from portal.web.kit.declarations import Department, MenuEntry, NamedPage, Pages, TemplateFilter, TemplateGlobal
from portal.web.scanning import (
    checkpoints,
    desk,
    device_scan,
    devices,
    link_scan,
    pairing,
    scan,
    scan_log,
    supervisors,
    way_back,
)


def _uses_of_the_desk(festival: Festival) -> list[Select[Any]]:
    has_the_role = or_(Appointment.role == FestivalRole.DESK, cast(Appointment.more_roles, Text).contains('"desk"'))
    return [Arrival.of(festival.id), select(Appointment).where(Appointment.festival_id == festival.id, has_the_role)]


DECLARATIONS = [
    Pages(checkpoints.blueprint),
    Pages(desk.blueprint),
    Pages(device_scan.blueprint),
    Pages(devices.blueprint, under="Checkpoints"),
    Pages(link_scan.blueprint),
    Pages(pairing.blueprint),
    Pages(scan.blueprint),
    Pages(scan_log.blueprint, under="Checkpoints"),
    Pages(supervisors.blueprint, under="Checkpoints"),
    MenuEntry(30, N_("Desk"), "user-check", ("desk.index",), Department.ON_SITE, "desk", "People"),
    Part(
        "desk",
        N_("Desk"),
        N_("Checking people in, and handing over what is theirs. When off, it is a tab of People."),
        _uses_of_the_desk,
        is_usual=True,
    ),
    MenuEntry(80, N_("Checkpoints"), "scan", ("checkpoints.index", "scan_log.index"), Department.ON_SITE),
    TemplateFilter("worded", worded),
    TemplateGlobal("way_back_to_scanning", way_back.find),
    NamedPage(N_("Devices"), "devices.index"),
    NamedPage(N_("Supervisors"), "supervisors.index"),
    NamedPage(N_("Scan log"), "scan_log.index"),
    NamedPage(N_("Who has what"), "scan_log.gear", "kit"),
]
