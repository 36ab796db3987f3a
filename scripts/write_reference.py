"""Rewrite the generated tables in docs/ from the schema, the results, the correlations and the curves."""

import inspect
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from pydantic import BaseModel

from moorc.correlations.registry import CORRELATIONS
from moorc.correlations.validity import describe
from moorc.costs.curves import curves, models
from moorc.cycles.records import EXPANDERS, VIOLATIONS
from moorc.exchangers.types import EXCHANGER_TYPES, KINDS
from moorc.files.faults import table_of
from moorc.fluids.catalogue import catalogue
from moorc.fluids.gases import EXHAUSTS
from moorc.plant.model import BOTH_LEVELS
from moorc.study.defaults.table import DefaultsTable, Row, defaults_table
from moorc.study.schema import hardware, result_names
from moorc.study.schema.settings import Settings
from moorc.study.schema.year import YearFile

DOCS = Path(__file__).parents[1] / "docs"
DEFAULTS = DOCS.parent / "moorc" / "study" / "defaults"
_BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def code(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {code(each)}" for name, each in value.items())
    return "" if value is None else f"`{json.dumps(value, ensure_ascii=False)}`"


def keys_of(model: type[BaseModel]) -> str:
    rows = [
        (f"`{name}`", "needed" if field.is_required() else code(field.default), field.description)
        for name, field in model.model_fields.items()
        if field.description
    ]
    return table(("Key", "Default", "Meaning"), rows) if rows else ""


def tables_below(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    for name, field in model.model_fields.items():
        if (inner := table_of(field.annotation)) and (inner is YearFile or not field.description):
            yield prefix + name, inner
            yield from tables_below(inner, f"{prefix}{name}.")


def study() -> str:
    names: dict[type[BaseModel], list[str]] = {}
    for name, model in tables_below(Settings):
        names.setdefault(model, []).append(f"`[{name}]`")
    sections = [f"### Before the first table\n\n{keys_of(Settings)}"]
    for model, headings in names.items():
        keys = keys_of(model)
        if issubclass(model, hardware.SharingExchanger):
            keys = "It has the other keys of an exchanger.\n"
        if model is hardware.Recuperator:
            keys = "It has the keys of the other exchangers, and:\n\n" + re.sub(
                r"(?m)^\| `(?!effect).*\n", "", keys
            )
        words = inspect.getdoc(model).partition("\n\nExample:")[0]
        sections.append(f"### {', '.join(headings)}\n\n{words}\n\n{keys}")
    return "\n".join(sections)


def sections_of(name: str) -> dict[str, list[Row]]:
    """Of one file of defaults."""
    return DefaultsTable.from_toml((DEFAULTS / f"{name}.toml").read_text("utf-8")).sections


def _span(limit: object) -> str:
    if not isinstance(limit, dict):
        return f"to {limit}"
    return " ".join(
        f"{word} {limit[end]}" for end, word in (("min", "from"), ("max", "to")) if end in limit
    )


def kinds() -> str:
    facts = dict.fromkeys(
        ("medium", "faces", "material", "fixed_pump", "speed_given", "holds_liquid", "thin_vapour"),
        False,
    )
    table_, rows = defaults_table(), []
    for kind, construction in KINDS.items():
        own = facts | {"kind": kind, "type": construction.type, "position": "", "large": True}
        keys, limits = (
            table_.look_up(section, own) for section in ("exchanger", "exchanger_limits")
        )
        most = [
            f"`{key}` {value}"
            for key, value in keys.items()
            if key.startswith("max_") and key in construction.keys
        ]
        bounds = [
            f"{name.replace('_', ' ')} {_span(limit)}"
            for name, limit in limits.items()
            if limit != {"rule": "unset"}
        ]
        rows.append((f"`{kind}`", "; ".join(bounds), ", ".join(most)))
    return table(("Kind", "Limits", "One unit"), rows)


def expanders() -> str:
    by_kind = {kind: defaults_table().look_up("expanders", {"kind": kind}) for kind in EXPANDERS}
    keys = dict.fromkeys(key for own in by_kind.values() for key in own)
    return table(
        ("Key", *by_kind),
        [(f"`{key}`", *(own.get(key, "") for own in by_kind.values())) for key in keys],
    )


def stability() -> str:
    fluids: dict[tuple[float, str], list[str]] = {}
    for entry in catalogue().values():
        if entry.stability_limit_C:
            fluids.setdefault((entry.stability_limit_C, entry.stability_source), []).append(
                entry.name
            )
    rows = [
        (f"{limit:g}", ", ".join(names), source)
        for (limit, source), names in sorted(fluids.items())
    ]
    return table(("Limit, °C", "Fluids", "Evidence, in °C"), rows)


def exchangers() -> str:
    sections = sections_of("textbook")
    by_type: dict[str, dict[str, object]] = {kind: {} for kind in EXCHANGER_TYPES}
    others = []
    for row in sections["exchanger"]:
        if list(row.when) == ["type"]:
            for kind in row.when["type"]:
                by_type[kind] |= row.keys
        elif "type" in row.when:
            others.append((where(row), code(row.keys)))
    keys = dict.fromkeys(key for defaults in by_type.values() for key in defaults)
    rows = [(f"`{key}`", *(code(each.get(key)) for each in by_type.values())) for key in keys]
    limits = [(where(row), code(row.keys)) for row in sections["exchanger_limits"]]
    parts = (
        table(("Key", *by_type), rows),
        table(("As", "Other defaults"), others),
        table(("Type", "Default limits"), limits),
    )
    return "\n".join(parts)


def where(row: Row) -> str:
    words = [" or ".join(f"`{kind}`" for kind in row.when["type"])]
    if "position" in row.when:
        words.append(" or ".join(row.when["position"]))
    if "holds_liquid" in row.when:
        words.append("with a loop's liquid or a coolant inside")
    if "fixed_pump" in row.when:
        words.append("with `source.pump_power`")
    if "faces" in row.when:
        words.append(f"on {', or '.join(row.when['faces'])}")
    return " ".join(words)


def columns() -> str:
    rows = {}
    for column in result_names.COLUMNS.values():
        is_shared = column in result_names.OF_ANY_TYPE
        heading = (
            re.sub("^(liquid_)?[a-z]+", "EXCHANGER", column.heading)
            if is_shared
            else column.heading
        )
        heading = re.sub(r"after_\d+_years", "after_N_years", heading)
        better = {result_names.HIGHER: "higher", result_names.LOWER: "lower"}.get(column.sense, "")
        rows[heading] = (f"`{heading}`", better, column.meaning)
    return table(("Name", "Better", "Meaning"), rows.values())


def exhausts() -> str:
    names = ("N2", "O2", "CO2", "H2O")
    rows = [
        (f'`"{name}"`', *(f"{100 * parts[each]:g}" for each in names))
        for name, parts in EXHAUSTS.items()
    ]
    return table(("`fluid`", *(f"{name}, mol %" for name in names)), rows)


def violations() -> str:
    every = VIOLATIONS | {BOTH_LEVELS: "one of two pressure levels has under 1 % of the flow"}
    return table(("Name", "Meaning"), ((f"`{name}`", meaning) for name, meaning in every.items()))


def correlations() -> str:
    rows = [
        (
            each.passage,
            f"`{each.regime}`",
            f"`{each.name}`",
            each.source
            + (". It is for reproducing papers, not for design" if each.is_only_for_papers else ""),
            "; ".join(describe(name, *span) for name, span in each.ranges.items()),
        )
        for each in sorted(CORRELATIONS, key=lambda each: (each.passage, each.regime))
    ]
    return table(("Passage", "Key", "Name", "Source", "Range"), rows)


def cost_curves() -> str:
    rows = [
        (
            f"`{curve.name}`",
            f"{curve.source} ({curve.currency}, CEPCI {curve.cepci:g})",
            curve.measure.quantity.replace("_", " ")
            + (
                f" {curve.range[0]:g} to {curve.range[1]:g} {curve.measure.unit}"
                if curve.range
                else ""
            )
            + (f"; to {curve.rating_barg:g} barg" if curve.rating_barg < 1e9 else ""),
            ", ".join(f"{name} {factor:g}" for name, factor in curve.materials.items()),
        )
        for curve in curves().values()
    ]
    kinds = [
        (f"`{kind}`", *(f"`{model[kind]}`" if kind in model else "" for model in models().values()))
        for kind in dict.fromkeys(kind for model in models().values() for kind in model)
    ]
    return (
        table(("Curve", "Source", "Range", "Materials"), rows)
        + "\n"
        + table(("Equipment", *models()), kinds)
    )


def rewritten(text: str) -> str:
    return _BLOCK.sub(lambda block: block[1] + globals()[block[2]]() + block[3], text)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(rewritten(page.read_text("utf-8")), "utf-8")
