"""The study file as a JSON schema, for editors.

It checks the names of keys, their choices and the shape of their values. Whether a unit suits its key,
and whether keys suit each other, is checked only when the study is read.
"""

import json
import re
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from moorc.costs.curves import curves
from moorc.files.faults import key_paths
from moorc.fluids.catalogue import catalogue
from moorc.series.rows import ROLES
from moorc.study.schema.costs import NO_CURVE
from moorc.study.schema.keys import AUTO, Choice, WordOrQuantity
from moorc.study.schema.result_names import COLUMNS, NEITHER
from moorc.study.schema.settings import OPTIONAL_PARTS, Settings
from moorc.units.quantities import Measure

TITLE = "A study for moorc"
Schema = dict[str, Any]
_OF_A_SOURCE = {"type": "string", "pattern": "^source_"}
_DRAFT = "http://json-schema.org/draft-07/schema#"  # the latest that all usual editors know
_TEXT: Schema = {"type": "string"}
_ANY_TABLE: Schema = {"type": "object", "additionalProperties": True}  # strict editors want it said
_NUMBER: Schema = {"type": "number"}
_A_NUMBER_AND_MORE = r"[0-9].*[^0-9\s.,]"


def _any_of(*schemas: Schema) -> Schema:
    return {"anyOf": list(schemas)}


def _one_or_several(one: Schema) -> Schema:
    return _any_of(one, {"type": "array", "items": one, "minItems": 1})


def _quantity(measure: Measure) -> Schema:
    ones = list(map(_one_value, (measure, *measure.otherwise)))
    one = _any_of(*ones) if measure.otherwise else ones[0]
    pair = {"type": "array", "items": one, "minItems": 2, "maxItems": 2}
    return _any_of(one, pair) if measure.variable else one


def _one_value(measure: Measure) -> Schema:
    if measure.unit.symbol:
        return _TEXT | {"pattern": _A_NUMBER_AND_MORE}
    number: Schema = _NUMBER | {"maximum": measure.at_most}
    if measure.at_least > measure.above:
        number["minimum"] = measure.at_least
    return _any_of(number, _TEXT | {"pattern": "[0-9]"})


class _ForToml(GenerateJsonSchema):
    """Pydantic cannot see what moorc's own readers take; and TOML has no null."""

    def nullable_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def function_plain_schema(self, schema: Any) -> Schema:
        reader = getattr(schema["function"]["function"], "__self__", None)
        if isinstance(reader, WordOrQuantity):
            return _any_of({"enum": [reader.word]}, _quantity(reader.measure))
        return _quantity(reader) | _unit_of(reader) if isinstance(reader, Measure) else {}

    def function_before_schema(self, schema: Any) -> Schema:
        reader = getattr(schema["function"]["function"], "__self__", None)
        if isinstance(reader, Choice):
            return _TEXT | {"enum": reader.known}
        inner = super().function_before_schema(schema)
        # Prices and sums may be text with a unit.
        return _any_of(inner, _TEXT) if inner.get("type") in ("number", "integer") else inner

    def tuple_schema(self, schema: Any) -> Schema:
        """Draft 7 has no `prefixItems`, and a study's tuples are of one kind."""
        found = super().tuple_schema(schema)
        if items := found.pop("prefixItems", None):
            found["items"] = items[0]
        return found


def _unit_of(measure: Measure) -> Schema:
    kind, symbol = measure.unit.kind, measure.unit.symbol
    words = f'{kind.capitalize()} with its unit, such as "{symbol}"' if symbol else "A number"
    return {"$comment": words + ("; or a range, as [low, high]." if measure.variable else ".")}


def study_schema() -> Schema:
    schema = Settings.model_json_schema(
        ref_template="#/definitions/{model}", schema_generator=_ForToml
    )
    tables = schema.pop("$defs")
    for table in (schema, *tables.values()):
        _tidy(table)
    _widen_what_is_read_freely(schema["properties"], tables)
    schema["properties"] |= {
        "sites": {"type": "string", "description": "A CSV or xlsx file with a row for each site."},
        "sweep": _sweep(),
        "override": _one_or_several(_ANY_TABLE)
        | {"description": "Keys that hold only for the cases that `when` names."},
    }
    schema |= {"if": {"required": ["plugins"]}, "else": _only_built_in_results()}
    words = "A heat source, its site and the search."
    return (
        {"$schema": _DRAFT} | schema | {"title": TITLE, "description": words, "definitions": tables}
    )


def _tidy(table: Schema) -> None:
    table.pop("required", None)  # a sweep or an override may give such a key
    for each in (table, *table["properties"].values()):
        if each.get("default") in (None, {}):
            each.pop("default", None)
        words = re.sub(
            r"\[([^]]+)\]\(\S+?\)", r"\1", each.pop("description", "").partition("\n\nExample:")[0]
        )  # links to the docs
        if words := f"{words} {each.pop('$comment', '')}".strip():
            each["description"] = words


def _widen_what_is_read_freely(keys: Schema, tables: Schema) -> None:
    def replace(key: Schema, shape: Schema) -> None:
        kept = {name: key[name] for name in ("description", "default") if name in key}
        key.clear()
        key.update(shape | kept)

    # Other spellings of a fluid will do too, and a user's own models, so the names are only offered.
    fluid = _any_of({"enum": [AUTO, *catalogue()]}, _TEXT, _ANY_TABLE)
    replace(keys["fluids"], _one_or_several(fluid))
    for part in OPTIONAL_PARTS:
        replace(keys[part], _any_of(dict(keys[part]), {"enum": [AUTO, True, False]}))
    replace(keys["source"], _one_or_several({"$ref": "#/definitions/Source"}))
    for role in ROLES:
        replace(
            tables["Year"]["properties"][role], _any_of(_TEXT, {"$ref": "#/definitions/YearFile"})
        )
    limit = keys["limits"]["additionalProperties"]
    keys["limits"]["properties"] = dict.fromkeys(_result_names(), limit)
    replace(keys["plugins"], {"type": "array", "items": _any_of(_TEXT, _ANY_TABLE)})
    replace(
        tables["Component"]["properties"]["curve"], _any_of({"enum": [*curves(), NO_CURVE]}, _TEXT)
    )
    tables["Optimise"]["properties"]["objectives"]["items"] = _any_of(
        {"enum": _result_names(as_objectives=True)}, _TEXT
    )
    number_or_text = _any_of(_NUMBER, _TEXT)
    replace(
        tables["Source"]["properties"]["composition"],
        {"type": "object", "additionalProperties": number_or_text},
    )
    prices = _any_of(number_or_text, {"type": "array", "items": number_or_text})
    replace(tables["Scenario"]["properties"]["yearly_prices_per_MWh"], prices)
    replace(tables["Scenario"]["properties"]["name"], number_or_text)
    replace(tables["Component"]["properties"]["quote"], number_or_text)
    tables["Uncertainty"]["patternProperties"] = {r"^source\.(temperature|flow)$": _ANY_TABLE}
    for table in tables.values():
        if "u" in table["properties"]:
            replace(
                table["properties"]["u"], _any_of(_TEXT, {"$ref": "#/definitions/Coefficients"})
            )


def _result_names(*, as_objectives: bool = False) -> list[str]:
    columns = [each for each in COLUMNS.values() if each.sense != NEITHER or not as_objectives]
    return list(dict.fromkeys(name for each in columns for name in (each.name, each.heading)))


def _only_built_in_results() -> Schema:
    objectives = {"items": _any_of({"enum": _result_names(as_objectives=True)}, _OF_A_SOURCE)}
    return {
        "properties": {
            "limits": {"propertyNames": _any_of({"enum": _result_names()}, _OF_A_SOURCE)},
            "optimise": {"properties": {"objectives": objectives}},
        }
    }


def _sweep() -> Schema:
    """Return the schema of `[sweep]`. Its keys are offered but not checked, since they may also be tables."""
    keys = (
        ".".join(path) for path in key_paths(Settings) if len(path) == 2 and path[0] != "scenario"
    )
    return {
        "description": 'Lists of values, as "source.temperature" = ["120 degC", "150 degC"].',
        **_ANY_TABLE,
        "properties": {key: _any_of({"type": "array"}, _ANY_TABLE) for key in keys},
    }


def schema_text() -> str:
    return json.dumps(study_schema(), indent=1) + "\n"
