"""Passes in Apple Wallet and Google Wallet: making them, and keeping them true."""
