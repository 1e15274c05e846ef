"""Every decision, as pure functions of facts, with no database, clock or Flask."""
