"""The dates and times of `tables.dates`, for those that still look for them here."""

from portal.imports.tables.dates import DateOrder, order_of, since_midnight, split_date

__all__ = ["DateOrder", "order_of", "since_midnight", "split_date"]
