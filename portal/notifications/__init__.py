"""The mail that a festival sends: its look and wording, passes and links, and the log."""
