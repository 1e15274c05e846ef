"""Web Push: the phones that people have turned notifications on for, and sending messages to them."""
