"""A person's data export, and erasure. Each feature declares where it keeps personal data."""
