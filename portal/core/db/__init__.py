"""The database: models, the unit of work, locks, prepared statements and paging."""
