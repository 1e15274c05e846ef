"""Google Wallet: the service account, the pass as Google stores it, and the link that saves it."""
