"""Who holds what: items, schedules, rules, entitlements and the ledger."""
