"""Warns of the stock before a gift by hand."""

from flask import request

from portal.core.problems import conflict
from portal.entitlements import giving
from portal.festivals.models import Festival


def warn_first(festival: Festival, fields: giving.GiftFields, people: int) -> None:
    """Refuses a gift that the stock would not cover, until the form says to give it anyway."""
    if "despite_stock" not in request.form and (warning := giving.stock_warning(festival, fields, people)):
        raise conflict("past_the_stock", warning, "despite_stock")
