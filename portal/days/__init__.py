"""Days on site: who is there on which festival days."""
