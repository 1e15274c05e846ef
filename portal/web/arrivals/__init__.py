"""What `arrivals` adds to other features' pages."""
