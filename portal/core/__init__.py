"""What every package stands on. It knows nothing of festivals."""
