"""The one list of people, and the groups that they are in."""
