"""Outgoing mail. A mail is a row, written with the change that caused it, and a job takes it to the SMTP server."""
