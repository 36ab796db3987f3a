"""The formulas of one table of exchangers, for a batch of designs. A table may have several units."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from moorc.cycles import records
from moorc.cycles.records import Place
from moorc.exchangers.records import Performance
from moorc.kernels.records import Records
from moorc.study.schema.result_names import result_of

# The circuits on an exchanger's other side. The first that the plant has counts.
_FACED = {
    "evaporator": ("loop", "source"),
    "heater": ("source",),
    "condenser": ("cooling", "sink"),
    "cooler": ("sink",),
}
# The closed circuit that it may be part of, by its name in a design and in a result.
_IN_A_CIRCUIT = {
    **dict.fromkeys(("evaporator", "heater"), ("loop", "loop")),
    **dict.fromkeys(("condenser", "cooler"), ("cooling", "coolant")),
}
UNROUNDED = "_unrounded"  # after the name of a count: what it is before it is rounded up
_PERFORMANCE = frozenset(Performance.dtype.names or ())
# After the name of a result that several units or levels have: what a minimum and a maximum hold.
LEAST, MOST = "_least", "_most"
_OF_EACH_UNIT = (
    "pressure_drop",
    "mass_flux",
    "velocity",
    "secondary_velocity",
    "shell_diameter",
    "face_velocity",
    "bay_width",
    "fan_diameter",
)
_ZERO_IF_NOT_BUILT = ("pressure_drop", "mass_flux", "velocity", "secondary_velocity")


class Evaluated(Protocol):
    designs: Records
    results: Records


Formula = Callable[[Evaluated], Any]


def exchanger_formulas(
    table: str, places: Sequence[Place], every: Iterable[Place]
) -> dict[str, Formula]:
    """Return the formulas of the units in some places, among `every` place that the plant has."""
    listed, service = [place.row for place in places], records.TABLES[places[0].exchanger]
    rows, sources = np.array(listed, dtype=int), sorted({place.source or 0 for place in places})
    sharing = [place.row for place in every if records.TABLES[place.exchanger] == table] or listed

    def given(of: Evaluated, key: str) -> Any:
        """[design, unit], or one column for all: a key of the units."""
        if places[0].source is None:
            return of.designs[table][key][:, None]
        return of.designs["source_exchangers"][key][:, [place.slot for place in places]]

    def each(of: Evaluated, field: str) -> Any:
        """[design, row], from the units' performance or their outlines."""
        return of.results["exchangers" if field in _PERFORMANCE else "outlines"][field]

    def of_units(field: str) -> Formula:
        return lambda of: each(of, field).take(rows, axis=1)

    def first_built(field: str) -> Formula:
        def formula(of: Evaluated) -> Any:
            first = (of_units("area")(of) > 0).argmax(axis=1)
            return each(of, field)[np.arange(len(first)), rows.take(first)]

        return formula

    def over_built(combine: np.ufunc, units: Formula, if_none: float = np.nan) -> Formula:
        def formula(of: Evaluated) -> Any:
            values = np.where(of_units("area")(of) > 0, units(of), np.nan)
            found = functools.reduce(combine, values.T)
            return np.where(np.isnan(found), if_none, found)

        return formula

    def over_units(combine: np.ufunc, field: str) -> Formula:
        def formula(of: Evaluated) -> Any:
            values = each(of, field)
            return functools.reduce(combine, [values[:, row] for row in listed])

        return formula

    total, highest = (functools.partial(over_units, combine) for combine in (np.add, np.maximum))

    def ratio(above: Formula, below: Formula) -> Formula:
        return lambda of: above(of) / below(of)

    area = total("area")

    def if_built(formula: Formula) -> Formula:
        return lambda of: np.where(area(of) > 0, formula(of), np.nan)

    def pinch(of: Evaluated) -> Any:
        units = of.results["exchangers"]
        return np.where(units["area"][:, sharing] > 0, units["pinch"][:, sharing], np.inf).min(
            axis=1
        )

    def secondary_pressure(of: Evaluated) -> Any:
        pressure = np.zeros(len(of.designs))
        for circuit in _FACED.get(service, ()):
            if circuit == "source":
                own = of.designs["sources"]["pressure"][:, sources].max(axis=1)
            else:
                own = of.designs[circuit]["pressure"]
            pressure = np.where(pressure > 0, pressure, own)
        return pressure

    def highest_pressure(of: Evaluated) -> Any:
        pressure = np.maximum(highest("inlet_pressure")(of), secondary_pressure(of))
        if service in _IN_A_CIRCUIT:
            keys, circuit = _IN_A_CIRCUIT[service]
            pressure = np.maximum(
                pressure, of.designs[keys]["pressure"] + of.results[circuit]["pressure_rise"]
            )
        return pressure

    def lengths(of: Evaluated) -> Any:
        """Return the units' lengths. With a kind, a given length is met only nearly, and counts as met."""
        length = (given(of, "plate_length") + given(of, "tube_length")) * given(of, "has_kind")
        return np.where(length > 0, length, of_units("length")(of))

    def tube_velocities(of: Evaluated) -> Any:
        has_secondary_inside = given(of, "tube_velocity") > 0
        return np.where(
            has_secondary_inside, of_units("secondary_velocity")(of), of_units("velocity")(of)
        )

    # Results that each unit has. A row shows the highest, and a limit holds them all.
    of_each_unit: dict[str, Formula] = {
        **{name: of_units(name) for name in _OF_EACH_UNIT},
        "relative_pressure_drop": ratio(of_units("pressure_drop"), of_units("inlet_pressure")),
        "length": lengths,
        "passes": lambda of: np.ceil(of_units("passes")(of)),
        "tube_velocity": tube_velocities,
    }

    def secondary_drop(of: Evaluated) -> Any:
        """A source passes all its exchangers in turn; the exhaust is shared among its own."""
        drops, combine = (
            each(of, "secondary_pressure_drop"),
            np.maximum if table == "recuperator" else np.add,
        )
        of_each = (
            [drops[:, place.row] for place in places if (place.source or 0) == own]
            for own in sources
        )
        return functools.reduce(np.maximum, [functools.reduce(combine, own) for own in of_each])

    formulas = {
        "duty": total("duty"),
        "area": total("area"),
        "pinch": pinch,
        "mean_u": ratio(total("conductance"), total("area")),
        "ua": total("conductance"),
        "secondary_pressure_drop": secondary_drop,
        "relative_secondary_pressure_drop": ratio(secondary_drop, secondary_pressure),
        "plate_count": lambda of: np.ceil(total("count")(of)),
        "tube_count": lambda of: np.ceil(total("count")(of)),
        "tube_rows": ratio(total("area"), first_built("row_area")),
        "units": total("pieces"),
        "units_in_series": highest("in_series"),
        f"units{UNROUNDED}": total("needed_pieces"),
        f"units_in_series{UNROUNDED}": highest("needed_in_series"),
        f"plate_count{UNROUNDED}": if_built(total("count")),
        f"tube_count{UNROUNDED}": if_built(total("count")),
        # A least size does not ask for an exchanger that is not built.
        **{
            f"{name}_count{LEAST}": if_built(lambda of: np.ceil(total("count")(of)))
            for name in ("plate", "tube")
        },
        "highest_pressure": if_built(highest_pressure),
        "highest_temperature": if_built(highest("hottest")),
        "wall_temperature": if_built(highest("hottest_wall")),
        "coldest_wall": over_built(np.fmin, of_units("coldest_wall")),
        "friction_ratio": highest("friction_ratio"),
        "vapour_velocity": if_built(highest("vapour_velocity")),
        "fan_count": total("fans"),
        "critical_flux_share": highest("critical_flux_share"),
    }
    for name, units in of_each_unit.items():
        formulas[name] = over_built(np.fmax, units, 0.0 if name in _ZERO_IF_NOT_BUILT else np.nan)
    named = {result_of(table, name): formula for name, formula in formulas.items()}
    return named | {
        result_of(table, name) + LEAST: over_built(np.fmin, units)
        for name, units in of_each_unit.items()
    }


@functools.lru_cache(maxsize=64)
def source_formulas(
    every: tuple[Place, ...], tables: tuple[tuple[str, str], ...]
) -> dict[str, Formula]:
    """Return the formulas of each of several sources' exchangers, and of the table that each counts in."""
    formulas: dict[str, Formula] = {}
    for name in dict.fromkeys(name for pair in tables for name in pair):
        positions = [pair[0] for pair in tables if name in pair]
        formulas |= exchanger_formulas(
            name, [place for place in every if place.table in positions], every
        )
    return formulas
