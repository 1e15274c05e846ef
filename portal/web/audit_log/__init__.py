"""The pages of `audit_log`."""
