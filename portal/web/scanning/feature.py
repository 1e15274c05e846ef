"""What the pages of `scanning` add to the application."""

from portal.core.i18n.translation import N_
from portal.scanning.messages import worded
from portal.web.kit.declarations import MenuEntry, Pages, TemplateFilter, TemplateGlobal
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
    MenuEntry(30, N_("Desk"), "user-check", ("desk.index",)),
    MenuEntry(80, N_("Checkpoints"), "scan", ("checkpoints.index", "scan_log.index")),
    TemplateFilter("worded", worded),
    TemplateGlobal("way_back_to_scanning", way_back.find),
]
