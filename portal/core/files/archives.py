"""Opens a ZIP file from outside."""

import zipfile
from typing import IO, Any, cast

_LONGEST_READ = 16 * 2**20  # An index of 100,000 files or more.


class TooManyFiles(Exception):
    pass


def open_zip(source: IO[bytes]) -> zipfile.ZipFile:
    """Opens a zip file whose index is not too large.

    `zipfile` reads the index in one piece, and needs ten times its size in memory. So no piece may be huge.
    """
    return zipfile.ZipFile(cast(IO[bytes], _InPieces(source)))


def is_ordinary(entry: zipfile.ZipInfo) -> bool:
    """Tells whether an entry is stored or deflated. Other ways of packing cannot be read with a limit."""
    return entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


class _InPieces:
    def __init__(self, source: IO[bytes]) -> None:
        self._source = source

    def read(self, size: int = -1) -> bytes:
        if size > _LONGEST_READ:
            raise TooManyFiles
        return self._source.read(size)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)
