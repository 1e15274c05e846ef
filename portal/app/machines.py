"""The application for a web or worker process that is started by itself, perhaps on a machine of its own."""

from flask import Flask

from portal.app.factory import create_app
from portal.core.db.database import db
from portal.operations import installation


def create_joined_app() -> Flask:
    app = create_app()
    with app.app_context():
        installation.join_if_reachable()
        db.session.close()
        db.engine.dispose()  # A server that forks now must not hand this connection to its children.
    return app
