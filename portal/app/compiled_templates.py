"""Keeps compiled templates beside Python's own compiled files. Compiling all of them takes a process some seconds."""

import hashlib
import sys
from contextlib import suppress
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket, FileSystemBytecodeCache

FOLDER = Path(__file__).with_name("__pycache__")


class _Cache(FileSystemBytecodeCache):
    """Where the installation cannot be read or written to, each process compiles for itself."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, ValueError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                super().dump_bytecode(bucket)


def keep_for(templates: jinja2.Environment) -> None:
    """Jinja notices a changed template. The file's name holds what else goes into the compiled code."""
    functions = (*templates.filters.items(), *templates.tests.items())
    takes_context = sorted(f"{name} {run.jinja_pass_arg}" for name, run in functions if hasattr(run, "jinja_pass_arg"))
    syntax = (templates.trim_blocks, templates.lstrip_blocks, sorted(templates.extensions))
    stamp = hashlib.sha256(repr((jinja2.__version__, takes_context, syntax)).encode()).hexdigest()[:12]
    templates.bytecode_cache = _Cache(str(FOLDER), f"template-%s-{stamp}.cache")
