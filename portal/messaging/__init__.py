"""The mail that a festival sends: its look and wording, short notices, and the log."""
