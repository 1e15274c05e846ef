"""Messages from organisers to people: whom they go to, sending them, and what comes back."""
