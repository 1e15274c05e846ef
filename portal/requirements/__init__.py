"""What people must have done before a gate lets them in: a briefing, a document or an organiser's tick."""
