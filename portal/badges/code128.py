"""Code 128, for scanners that read only bars."""

from typing import Any

QUIET_ZONE = 10
_LONGEST = 80


def code128_modules(text: str) -> list[bool] | None:
    """Returns a barcode's bars. True is dark. The quiet zone is included. None for a text that Code 128 cannot hold."""
    import zxingcpp

    if not text.isascii() or len(text) > _LONGEST:
        return None
    drawn: Any = zxingcpp.create_barcode(text, zxingcpp.Code128).to_image(add_quiet_zones=False)
    picture = memoryview(drawn)
    row = picture.tobytes()[: (picture.shape or (0, 0))[1]]
    return [False] * QUIET_ZONE + [value == 0 for value in row] + [False] * QUIET_ZONE
