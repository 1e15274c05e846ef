"""Codes that identify participants. They carry no rights."""
