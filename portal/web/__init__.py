"""The door for people: server-rendered pages, with HTMX."""
