"""The values of extra fields, as criteria compare them."""

from collections.abc import Mapping

FieldPairs = frozenset[tuple[str, str]]  # Keys of extra fields with their values, both in folded case.


def value_text(value: object) -> str:
    """Returns one value of an extra field as the text by which a criterion names it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def field_pairs(fields: Mapping[str, object]) -> FieldPairs:
    """Returns each key with each of its values. A yes also answers to "true", and a no to "false"."""
    pairs = set()
    for key, value in fields.items():
        for each in value if isinstance(value, list) else [value]:
            if each is not None:
                pairs.add((key.casefold(), " ".join(value_text(each).split()).casefold()))
            if isinstance(each, bool):
                pairs.add((key.casefold(), str(each).lower()))
    return frozenset(pairs)
