"""The pages of `directory`."""
