"""What the API routes of `scanning` add to the application."""

from portal.api.kit.access import Routes
from portal.api.scanning import checkpoints, desk, devices, scans, supervisors

DECLARATIONS = [
    Routes(checkpoints.blueprint),
    Routes(desk.blueprint),
    Routes(devices.blueprint),
    Routes(scans.blueprint),
    Routes(supervisors.blueprint),
]
