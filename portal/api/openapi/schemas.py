"""One set of schemas for all routes.

APIFlask copies each nested model into every model that holds it, and describes an answer as if it were input. A
client made from that has a dozen kinds of participant, and lacks the computed fields.
"""

from collections.abc import Iterable
from typing import Any, TypeGuard

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema

Json = dict[str, Any]


def is_model(thing: Any) -> TypeGuard[type[BaseModel]]:
    return isinstance(thing, type) and issubclass(thing, BaseModel)


def name_in(reference: Json) -> str:
    return str(reference["$ref"].rpartition("/")[2])


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def field_is_required(self, field: Any, total: bool) -> bool:
        """An answer has all its fields, also those with a default."""
        return self.mode == "serialization" or super().field_is_required(field, total)

    def default_schema(self, schema: Any) -> Json:
        described = super().default_schema(schema)
        if self.mode == "serialization" or not isinstance(described.get("default"), str | int | float):
            described.pop("default", None)
        return described


class Schemas:
    def __init__(self, taken: Iterable[Any], queries: Iterable[Any], given: Iterable[Any]) -> None:
        """Whatever is not a pydantic model is passed over."""
        bodies, in_query = list(filter(is_model, taken)), list(filter(is_model, queries))
        wanted: list[tuple[type[BaseModel], JsonSchemaMode]] = [(model, "validation") for model in bodies + in_query]
        wanted += [(model, "serialization") for model in filter(is_model, given)]
        self._references, found = models_json_schema(
            list(dict.fromkeys(wanted)), ref_template="#/components/schemas/{model}", schema_generator=_Generator
        )
        self.components: Json = found["$defs"]
        self._queries = {model: self.components[name_in(self.taken(model))] for model in in_query}
        for model in set(in_query) - set(bodies):
            del self.components[name_in(self.taken(model))]
        for schema in self.components.values():
            schema.pop("title", None)  # Generators would name a class after it, and two can share one.

    def taken(self, model: type[BaseModel]) -> Json:
        return dict(self._references[model, "validation"])

    def given(self, model: type[BaseModel]) -> Json:
        return dict(self._references[model, "serialization"])

    def parameters(self, model: Any) -> dict[str, Json]:
        found = {}
        for name, field in self._queries.get(model, {}).get("properties", {}).items():
            schema = _never_null(field)
            found[name] = ({"description": schema.pop("description")} if "description" in schema else {}) | {
                "schema": schema
            }
        return found

    def as_form(self, reference: Json) -> None:
        """A form's fields are text: none is null, and an object is sent as JSON."""
        fields = self.components[name_in(reference)]["properties"]
        for name, field in fields.items():
            as_text = {"type": "string", "description": f"A JSON object. {field.get('description', '')}".strip()}
            fields[name] = as_text if field.get("type") == "object" else _never_null(field)


def _never_null(field: Json) -> Json:
    choices = [each for each in field.get("anyOf", ()) if each.get("type") != "null"]
    rest = {key: value for key, value in field.items() if key != "anyOf"}
    return rest | (choices[0] if len(choices) == 1 else {"anyOf": choices} if choices else {})
