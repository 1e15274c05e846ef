"""Loads a language's catalog when it is first spoken, and compiles it the way Python does a module."""

import hashlib
import io
import os
from contextlib import suppress
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from tempfile import NamedTemporaryFile

from portal.core.i18n.languages import ENGLISH

FOLDER = Path(__file__).resolve().parents[2] / "translations"


@cache
def catalog_of(language: str) -> NullTranslations:
    return NullTranslations() if language == ENGLISH else load(FOLDER / f"{language}.po")


def load(source: Path) -> NullTranslations:
    text = source.read_bytes()
    kept = source.parent / "__pycache__" / f"{source.stem}.{hashlib.sha256(text).hexdigest()[:16]}.mo"
    with suppress(OSError):
        return GNUTranslations(io.BytesIO(kept.read_bytes()))
    compiled = _compile(text)
    with suppress(OSError):  # Where the program's folder is read-only, each process compiles for itself.
        _keep(compiled, kept)
    return GNUTranslations(io.BytesIO(compiled))


def _compile(text: bytes) -> bytes:
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO(text)), use_fuzzy=False)
    return compiled.getvalue()


def _keep(compiled: bytes, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with NamedTemporaryFile(dir=path.parent, delete=False) as file:
        file.write(compiled)
        file.flush()
        os.fsync(file.fileno())
    Path(file.name).chmod(0o644)
    Path(file.name).replace(path)  # Another process sees all of it or nothing.
