"""The API routes of `entitlements`."""
