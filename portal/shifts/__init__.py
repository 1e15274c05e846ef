"""Shifts, where and when they are, and who works them."""
