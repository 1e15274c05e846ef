"""For any WSGI server: `wsgi:app`. Run `stagedoor upgrade` first."""

from portal.app import create_app

app = create_app()
