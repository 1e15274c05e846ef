"""An example for each body, put together from its schema and one made-up festival."""

from contextlib import suppress
from typing import Any

from portal.api.openapi.schemas import name_in

Json = dict[str, Any]

# A schema's own name, by a word in the schema's.
_NAMES = {
    "Festival": "Harbour Lights",
    "Participant": "Ada Quill",
    "Person": "Ada Quill",
    "Contact": "Tove Marsh",
    "Draft": "Lunch for crew",
    "Zone": "Backstage",
    "Group": "Bar",
    "Category": "Catering",
    "Item": "Lunch",
    "Schedule": "Weekend",
    "Rule": "Lunch for crew",
    "Checkpoint": "Crew Catering",
    "Location": "Main bar",
    "Device": "Phone 1",
    "Token": "Ticket shop",
}
_VALUES: Json = {
    "uuid": "6f1c0a52-3b7e-4d19-9a44-0c5e8b2d7f31",
    "first_name": "Ada",
    "last_name": "Quill",
    "email": "ada@example.org",
    "recipient": "ada@example.org",
    "affiliation": "Bar",
    "role": "Bartender",
    "external_id": "crew-1042",
    "identifier": "KTRBXNDFSVGHCJLPKTRBXNDFSVGHCJLP",
    "nonce": "0b9f6c1e7a3d4e52",
    "device_id": "catering-1",
    "timezone": "Europe/Oslo",
    "start_date": "2027-07-15",
    "end_date": "2027-07-18",
    "starts_at": "2027-07-16T10:00:00Z",
    "ends_at": "2027-07-16T16:00:00Z",
    "title": "Bar, day shift",
    "item_type": "consumable",
    "checkpoint_type": "dispenser",
    "checkpoint_name": "Crew Catering",
    "scan_type": "dispense",
    "message": "2 of 3 left today",
    "remaining": 2,
    "quantity": 1,
    "per_page": 50,
    "url": "https://example.org/hooks/stagedoor",
    "secret": "whsec_bWFkZSB1cCBmb3IgdGhpcyBleGFtcGxlIG9ubHk=",
    "job_id": 12,
    "is_active": True,
}
# A request's example has the required fields, and these.
_USUAL = {"name", "email", "external_id", "nonce", "device_id", "quantity", "participant_id", "starts_at", "ends_at"}
_FORMATS = {"date-time": "2027-07-16T10:41:07Z", "date": "2027-07-16", "time": "12:00:00"}
_TYPES = {"string": str, "integer": int, "boolean": bool, "number": float}


class _NoExample(Exception):
    pass


def add_example(content: Json, components: Json, whole: bool) -> None:
    """`whole` shows every field, as an answer does."""
    with suppress(_NoExample):
        content.setdefault("example", _Maker(components, whole).value(content.get("schema", {}), "", ()))


class _Maker:
    def __init__(self, components: Json, whole: bool) -> None:
        self._components, self._whole = components, whole

    def value(self, schema: Json, field: str, within: tuple[str, ...]) -> Any:
        if "$ref" in schema:
            name = name_in(schema)
            if name in within:
                raise _NoExample
            return self.value(self._components[name], field, (*within, name))
        if choices := schema.get("anyOf"):
            is_telling = field in _VALUES or field in ("name", "participant", "entitlement", "participant_id")
            is_null = not is_telling and any(each.get("type") == "null" for each in choices)
            return None if is_null else self.value(choices[0], field, within)
        if schema.get("type") == "object":
            return self._object(schema, within)
        if schema.get("type") == "array":
            with suppress(_NoExample):
                return [self.value(schema.get("items", {}), field, within)] * max(1, schema.get("minItems", 1))
            return []
        return _plain(schema, field, within)

    def _object(self, schema: Json, within: tuple[str, ...]) -> Json:
        fields, required = schema.get("properties", {}), schema.get("required", ())
        shown = [name for name in fields if self._whole or name in required or name in _USUAL] or list(fields)[:1]
        # Of a field that is shown by choice, null would tell nothing.
        chosen = {name: fields[name] if self._whole else fields[name].get("anyOf", [fields[name]])[0] for name in shown}
        return {name: self.value(field, name, within) for name, field in chosen.items()}


def _plain(schema: Json, field: str, within: tuple[str, ...]) -> Any:
    own = next((text for word, text in _NAMES.items() if within and word in within[-1]), "Main")
    wished: Any = own if field == "name" else _VALUES.get(field)
    if "const" in schema:
        return schema["const"]
    if options := schema.get("enum") or schema.get("examples"):
        return wished if wished in options else options[0]
    if "pattern" in schema or schema.get("type") not in _TYPES:
        if "default" in schema:
            return schema["default"]
        raise _NoExample
    if type(wished) is not _TYPES[schema["type"]]:
        usual = {"string": _FORMATS.get(schema.get("format", ""), "text"), "boolean": False}
        wished = schema.get("default", usual.get(schema["type"], 1))
    if schema["type"] in ("integer", "number"):
        return min(max(wished, schema.get("minimum", wished)), schema.get("maximum", wished))
    if isinstance(wished, str):
        return wished.ljust(schema.get("minLength", 0), "x")[: schema.get("maxLength")]
    return wished
