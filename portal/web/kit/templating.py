"""What every template can use."""

import json
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from typing import Any

from flask import Flask, g, request
from jinja2 import StrictUndefined
from markupsafe import Markup

from portal.accounts.permissions import Permission, current_actor
from portal.core import clock, wiring
from portal.core.files.bundled import STATIC
from portal.core.http.query_strings import query_with
from portal.core.i18n import labels, numbers, times, translation
from portal.core.outbox.sending import workers_are_alive
from portal.core.wiring import WiringError
from portal.web.kit import navigation
from portal.web.kit.declarations import TemplateFilter, TemplateGlobal, TemplateTest


def init_app(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    translation.teach(app.jinja_env)
    app.jinja_env.undefined = StrictUndefined
    app.jinja_env.globals.update(
        choices=labels.choices,
        day_range=times.day_range,
        icon=icon,
        is_locked=navigation.is_locked,
        may=lambda name: current_actor().may(Permission(name)),
        may_open=navigation.may_open,
        settings_tabs=navigation.settings_tabs,
        shows=navigation.shows,
        sidebar=navigation.sidebar,
        with_folded_entries=navigation.with_folded_entries,
        query_with=query_with,
        url_with=url_with,
        workers_are_alive=workers_are_alive,
    )
    app.jinja_env.filters.update(
        brief_number=numbers.brief_number,
        day=times.short_day,
        full_day=times.full_day,
        label=labels.label,
        money=numbers.money,
        number=numbers.number,
        options=options,
        pairs=lambda texts: [(text, text) for text in texts],
        when=when,
    )
    _add_declared(app.jinja_env.globals, wiring.declared(TemplateGlobal))
    _add_declared(app.jinja_env.filters, wiring.declared(TemplateFilter))
    _add_declared(app.jinja_env.tests, wiring.declared(TemplateTest))
    app.context_processor(lambda: {"festival": g.get("festival")})

    @app.url_defaults
    def stay_in_the_festival(endpoint: str, values: dict[str, Any]) -> None:
        if "festival_id" not in values and "festival" in g and _takes_festival(app, endpoint):
            values["festival_id"] = g.festival.id


def _add_declared(names: dict[str, Any], functions: Iterable[TemplateGlobal | TemplateFilter | TemplateTest]) -> None:
    for each in functions:
        if names.setdefault(each.name, each.run) is not each.run:
            raise WiringError(f"Templates know something else as {each.name}.")


def icon(name: str, classes: str = "") -> Markup:
    opening = '<svg class="icon {}" viewBox="0 0 24 24" fill="none" stroke="currentColor" stroke-linecap="round" '
    return Markup(opening + 'stroke-linejoin="round" aria-hidden="true">{}</svg>').format(classes, _shapes(name))


def when(instant: datetime) -> str:
    return times.short_time(instant, g.festival.calendar, clock.now())


def options(records: Iterable[Any]) -> list[tuple[int, str]]:
    return [(record.id, record.name) for record in records]


def url_with(**changes: Any) -> str:
    """Returns this page's address with some filters changed."""
    return f"{request.path}?{query_with(**changes)}".removesuffix("?")


@cache
def _takes_festival(app: Flask, endpoint: str) -> bool:
    return all("festival_id" in rule.arguments for rule in app.url_map.iter_rules(endpoint))


@cache
def _icons() -> dict[str, str]:
    icons: dict[str, str] = json.loads((STATIC / "vendor/icons.json").read_bytes())
    return icons


def _shapes(name: str) -> Markup:
    return Markup(_icons()[name])
