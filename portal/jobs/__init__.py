"""The door for background work: RQ workers that run the outbox."""
