"""What takes place within a festival: its sub-events, one by one or as a series."""
