"""The pages of `wallets`."""
