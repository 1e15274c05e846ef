"""What a checkpoint answers to a scan."""
