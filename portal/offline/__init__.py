"""Scanning with no network: the bundle that a phone decides from, and what it hands in afterwards."""
