"""Puts the pages on the application."""

from flask import Flask
from flask_wtf import CSRFProtect

from portal.core import wiring
from portal.web.kit import once, templating
from portal.web.kit.access import login_manager
from portal.web.kit.declarations import Pages
from portal.web.kit.htmx import htmx


def mount(app: Flask, csrf: CSRFProtect) -> None:
    csrf.init_app(app)
    login_manager.init_app(app)
    htmx.init_app(app)
    templating.init_app(app)
    for each in wiring.declared(Pages):
        app.register_blueprint(each.blueprint)
    once.init_app(app)
