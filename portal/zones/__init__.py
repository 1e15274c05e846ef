"""The site: nested zones, and who is in which."""
