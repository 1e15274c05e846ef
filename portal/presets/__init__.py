"""Ways to start a festival with its set-up already made."""
