"""Importing a shift plan."""
