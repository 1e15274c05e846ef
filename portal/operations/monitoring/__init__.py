"""Figures about the running installation, for Prometheus."""
