"""The master list: people found by name, code, group or what they hold."""
