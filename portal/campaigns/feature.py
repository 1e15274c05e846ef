"""What messages add to the application."""

from portal.core.wiring import Declaration

DECLARATIONS: list[Declaration] = []
