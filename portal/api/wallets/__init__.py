"""The API routes of `wallets`."""
