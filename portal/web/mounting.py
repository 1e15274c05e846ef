"""Puts the pages on the application."""

from flask import Flask
from flask_wtf import CSRFProtect

from portal.core.discovery import blueprints_in
from portal.web import templating
from portal.web.access import login_manager
from portal.web.htmx import htmx


def mount(app: Flask, csrf: CSRFProtect) -> None:
    csrf.init_app(app)
    login_manager.init_app(app)
    htmx.init_app(app)
    templating.init_app(app)
    for blueprint in blueprints_in("portal.web"):
        app.register_blueprint(blueprint)
