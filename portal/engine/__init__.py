"""Every decision, as pure functions of facts. Standard library only: no database, clock or Flask."""
