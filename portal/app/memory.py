"""Keeps a process from holding on to the memory of its largest request. Only glibc needs telling."""

import ctypes
import platform

_M_ARENA_MAX = -8
_glibc = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_between_threads() -> None:
    """Makes all threads use one heap.

    Otherwise each thread keeps a heap of its own, as large as the most that it ever needed.
    """
    if _glibc:
        _glibc.mallopt(_M_ARENA_MAX, 1)


def give_back() -> None:
    if _glibc:
        _glibc.malloc_trim(0)
