"""How many segments an SMS takes, which is what a provider charges for (3GPP TS 23.038 and 23.040)."""

_BASIC = frozenset(
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_EXTENDED = frozenset("\f^{}\\[~]|€")  # Each takes two places.


def costly_characters(text: str) -> set[str]:
    """Returns those outside the GSM alphabet. One is enough to make a segment hold 70 characters, and not 160."""
    return set(text) - _BASIC - _EXTENDED


def segments_of(text: str) -> int:
    if costly_characters(text):
        alone, joined, widths = 70, 67, [1 + (sign > "\uffff") for sign in text]
    else:
        alone, joined, widths = 160, 153, [1 + (sign in _EXTENDED) for sign in text]
    if (length := sum(widths)) <= alone:
        return 1
    if length == len(text):
        return -(-length // joined)
    segments, used = 1, 0
    for width in widths:  # A character that takes two places is never split.
        segments, used = (segments + 1, width) if used + width > joined else (segments, used + width)
    return segments
