"""For any WSGI server: `wsgi:app`. Run `stagedoor upgrade` first."""

from portal.app.factory import create_joined_app

app = create_joined_app()
