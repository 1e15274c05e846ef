"""HTTP, in and out: limits, failures, addresses, and the outbound client."""
