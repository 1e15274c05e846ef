"""Webhooks. A delivery is a row, written with the change that caused it, and the workers send it."""
