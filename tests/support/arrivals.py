"""Who has come, as the list of people and the report say it."""

from tests.support.reports import exported


def names(fest, **filters):
    return [each["name"] for each in fest.all("participants", **filters)]


def come(fest, **filters):
    return [row["Name"] for row in exported(fest, "arrivals", table="come", **filters)]
