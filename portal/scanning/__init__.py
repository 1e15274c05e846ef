"""Checkpoints, and what happens when a code is scanned at one."""
