"""Organisations, their festivals, and the scoping of everything that belongs to one."""
