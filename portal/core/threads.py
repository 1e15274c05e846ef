"""How the threads of one process share Python's interpreter."""

import sys

_TURN_SECONDS = 0.0005


def take_short_turns() -> None:
    """Keeps a thread that computes from holding up one that talks to the database.

    A scan lets go of the interpreter dozens of times, mostly under the write lock. Beside a page that is being
    rendered, it would wait Python's usual 5 ms each time.
    """
    sys.setswitchinterval(_TURN_SECONDS)
