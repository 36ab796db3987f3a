"""Where a case lies in its study's sweep: its columns, its condition in words, and its fellow seeds."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from moorc.appraisal.conditions import CONDITION, as_heading
from moorc.appraisal.site_terms import SITE, TERMS, terms_text
from moorc.files.run_folder import Inputs
from moorc.plant.variables import heading_of
from moorc.study.expansion import Case
from moorc.study.overrides import is_condition
from moorc.study.schema.settings import OPTIONAL_PARTS, value_of
from moorc.units import METRIC, display_units
from moorc.units.quantities import Value

SEED = "optimise.seed"
_NAMES_OF_PEOPLE = (
    "cost.model",
    "single_phase",
    "supercritical",
    "boiling",
    "condensing",
    "friction",
)


def swept_values(case: Case) -> dict[str, Any]:
    """A case's point of the sweep, under the names of the results' columns."""
    return {heading: value for _, heading, value in swept_columns(case)}


def swept_columns(case: Case) -> Iterator[tuple[str, str, Any]]:
    """Yield each swept key of a case, with its column's heading and its value."""
    of_its_site = (
        key for key in (case.site.keys if case.site else ()) if not key.startswith("scenario.")
    )
    for key in (*of_its_site, *case.swept):
        (table, _, name), value = key.rpartition("."), value_of(case.settings, key)
        if value is not None and key != "fluids":
            is_fixed = isinstance(value, Value) and not value.is_range
            heading = heading_of(table, name, value.unit.suffix if is_fixed else "")
            yield (
                key,
                re.sub(r"[\W_]+", "_", heading).strip("_"),
                value.low if is_fixed else _plain(value),
            )


def _plain(value: Any) -> Any:
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple):
        return "; ".join(str(_plain(each)) for each in value)
    if isinstance(value, Value):
        return " to ".join(map(str, value.written())) if value.is_range else value.written()
    if not isinstance(value, dict):
        return _plain(value.model_dump(mode="json", exclude_none=True))
    return ", ".join(
        f"{name} {_plain(each) if isinstance(each, dict) else each}" for name, each in value.items()
    )


def columns_of_point(case: Case) -> dict[str, Any]:
    """Return a case's swept values and, if it has them, its `condition` and its site, as they are stored."""
    with display_units(METRIC):
        words = condition_words(case)
    columns = ({CONDITION: words} if words else {}) | swept_values(case)
    if not case.site:
        return columns
    terms = terms_text(case.settings.scenario)
    return {SITE: case.site.name} | case.site.carried | columns | {TERMS: terms}


def condition_words(case: Case, but_for: tuple[str, ...] = ()) -> str:
    """Name a case's condition in the units that are shown, as "source temperature 150 °C"."""
    keys = (key for key in case.swept if is_condition(key) and key not in but_for)
    site = [f"site {case.site.name}"] if case.site else []
    return ", ".join(site + [_key_in_words(key, value_of(case.settings, key)) for key in keys])


def _key_in_words(key: str, value: Any) -> str:
    key = re.sub(r"^limits\.(.*)\.(min|max)$", r"\2 \1", key).replace("cost.fixed.", "cost of ")
    name = re.sub(r"[\W_]+", " ", key.removeprefix("cycle.")).strip()
    if value is None:
        return f"no {name}"
    if isinstance(value, Value):
        ends = dict.fromkeys(f"{value.unit.shown(end):.6g}" for end in (value.low, value.high))
        return f"{name} {' to '.join(ends)} {value.unit.printed}".strip()
    if isinstance(value, float):
        return f"{name} {value:,.10g}"
    words = str(_plain(value))
    if key.endswith(_NAMES_OF_PEOPLE) and words != "market":
        words = words.replace("_", "-").title()
    return f"{name} {words.replace('_', ' ')}"


def fronts_of(cases: Iterable[Case]) -> dict[str, str]:
    """Name each case's front. Cases that differ only in their seed share one, with the name of the first."""
    first: dict[Hashable, str] = {}
    return {case.name: first.setdefault(front_of(case), case.name) for case in cases}


def front_of(case: Case) -> Hashable:
    """Return what the cases share whose seeds are merged into one front."""
    settings = case.settings
    parts = tuple(bool(getattr(settings, part)) for part in OPTIONAL_PARTS)
    point = tuple(repr(value_of(settings, key)) for key in case.swept if key != SEED)
    return case.site and case.site.name, case.fluid, settings.cycle.layout, parts, point


def inputs_of(cases: Sequence[Case], variables: Iterable[str]) -> Inputs:
    points = list(map(columns_of_point, cases))
    swept = (
        name
        for point in points
        for name in point
        if name not in (CONDITION, TERMS, as_heading(SEED))
    )
    plants = (
        (point.get(CONDITION, ""), case.fluid, case.settings.cycle.layout)
        for case, point in zip(cases, points, strict=True)
    )
    return Inputs(tuple(dict.fromkeys(swept)), tuple(variables), tuple(dict.fromkeys(plants)))
