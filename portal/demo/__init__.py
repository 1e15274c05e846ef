"""A made-up festival to try things on. Every name in it is invented."""
