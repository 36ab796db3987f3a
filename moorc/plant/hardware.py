"""What a design's hardware is called, how much working fluid it holds, and the size of its vessels."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from moorc.cycles import records
from moorc.cycles.topology import Vessel
from moorc.exchangers.types import CONSTRUCTIONS
from moorc.fluids.phases import LIQUID, TWO_PHASE
from moorc.kernels.records import Records
from moorc.study.schema.settings import Settings

HOLD_UP = 60.0  # s of the flow, in the receiver and the pipes; and as much in each open feed heater
_VESSEL_OVER_LIQUID = 3.0  # in volume, which leaves room for sprays or trays
# A cylinder needs 2 ρ p V / σ of steel: here with 7,850 kg/m³ at 100 MPa, and 30 % more for heads and nozzles.
_STEEL_FOR_A_JOULE = 1.3 * 2 * 7850 / 100e6  # kg
_LEAST_DESIGN_PRESSURE = 10e5  # Pa. It stands for the thinnest wall that can be built
_FILLS = np.array([each.fill for each in CONSTRUCTIONS])
_BOILING, _CONDENSING = range(2)
_ROWS_IN_THE_CYCLE = np.array(records.rows_in(*range(records.CYCLE_EXCHANGERS)))
_REGIMES = np.where(
    np.arange(records.ROW_COUNT) == records.UNITS["condenser"].row, _CONDENSING, _BOILING
)


def hardware_names(settings: Settings, results: Records) -> dict[str, Any]:
    """The results that are words."""
    names: dict[str, Any] = {}
    for table, exchanger in settings.exchangers.items():
        names[f"{table}_type"] = exchanger.type
        if exchanger.has_kind:
            names |= {f"{table}_kind": exchanger.kind, f"{table}_material": exchanger.material}
    if settings.expanders:
        main, second = turbines_by_power(results)
        names["expander"] = _kinds(main)
        if settings.layout.has_two_turbines:
            names["second_expander"] = _kinds(second)
    return names


def unbuilt_sources(settings: Settings, row: Mapping[str, Any]) -> list[str]:
    """Return the positions of the sources that a design has no exchanger for."""
    return [each for each in settings.several_sources if row.get(f"{each}_area_m2") == 0]


def _kinds(machines: Records) -> list[str | None]:
    return [records.EXPANDERS[each["kind"]] if each["flow"] else None for each in machines]


def turbines_by_power(results: Records) -> tuple[Records, Records]:
    """The one that gives more, and the other."""
    high, low = (results["machines"][:, index] for index in (records.TURBINE, records.LOW_TURBINE))
    is_high_more = high["power"] >= low["power"]
    return np.where(is_high_more, high, low), np.where(is_high_more, low, high)


def fluid_charge(designs: Records, results: Records) -> Any:
    """Return the working fluid's mass in kg: the exchangers' liquid at the pump's density, and the hold-up."""
    rows = _ROWS_IN_THE_CYCLE[results["exchangers"]["area"][:, _ROWS_IN_THE_CYCLE].any(axis=0)]
    areas, zones = (results["exchangers"][field][:, rows] for field in ("area", "zone_area"))
    fills = _FILLS[results["outlines"]["type"][:, rows], _REGIMES[rows]]
    wetted = zones[..., LIQUID] + fills * zones[..., TWO_PHASE]
    volume = sum(
        np.where(areas > 0, wetted / areas * results["outlines"]["volume"][:, rows], 0.0).T
    )
    held = HOLD_UP * (1 + designs["cycle"]["wiring"]["vessels"]) * results["flow"]
    return volume * results["states"]["density"][:, records.PUMP_INLET] + held


def vessel_volume(vessel: Vessel, results: Any) -> Any:
    """Return that of an open feed heater, in m³."""
    density = results["states"]["density"][..., vessel.outlets[0]]
    return _VESSEL_OVER_LIQUID * HOLD_UP * results["flow"] / density


def shell_mass(vessel: Vessel, results: Any) -> Any:
    """Return that of an open feed heater, in kg."""
    pressure = np.maximum(
        results["states"]["pressure"][..., vessel.outlets[0]], _LEAST_DESIGN_PRESSURE
    )
    return _STEEL_FOR_A_JOULE * pressure * vessel_volume(vessel, results)
