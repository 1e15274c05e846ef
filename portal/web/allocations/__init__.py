"""Allocations: the organiser’s pages, and the tour manager’s."""
