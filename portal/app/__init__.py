"""Wires the packages into one Flask application."""

from portal.app.factory import create_app

__all__ = ["create_app"]
