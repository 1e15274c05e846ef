"""Who is the same person: the one matcher behind every door that brings a name."""
