"""Puts the pages on the application."""

from flask import Flask
from flask_wtf import CSRFProtect

from portal.web import (
    accounts,
    badges,
    categories,
    checkpoints,
    entitlements,
    festivals,
    groups,
    health,
    imports,
    items,
    jobs,
    overview,
    people,
    person,
    rules,
    scan,
    scan_log,
    selection,
    settings,
    templating,
    zones,
)
from portal.web.access import login_manager
from portal.web.htmx import htmx

_MODULES = (
    accounts,
    badges,
    categories,
    checkpoints,
    entitlements,
    festivals,
    groups,
    health,
    imports,
    items,
    jobs,
    overview,
    people,
    person,
    rules,
    scan,
    scan_log,
    selection,
    settings,
    zones,
)


def mount(app: Flask, csrf: CSRFProtect) -> None:
    csrf.init_app(app)
    login_manager.init_app(app)
    htmx.init_app(app)
    templating.init_app(app)
    for module in _MODULES:
        app.register_blueprint(module.blueprint)
