"""What this feature adds to the application."""

from portal.core.wiring import Declaration

DECLARATIONS: list[Declaration] = []
