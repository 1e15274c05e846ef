"""The pages of `allocations`."""
