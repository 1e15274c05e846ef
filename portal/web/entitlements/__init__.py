"""The pages of `entitlements`."""
