"""The API routes of `audit_log`."""
