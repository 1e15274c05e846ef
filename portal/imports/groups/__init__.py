"""Importing a list of groups, such as acts or suppliers, with their contacts."""
