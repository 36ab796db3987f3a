"""Everything about one design: results, states, exchangers, costs and warnings."""

import math
from collections.abc import Mapping
from typing import Any

from moorc.cycles.topology import Layout
from moorc.cycles.workspace import Workspace
from moorc.files.faults import Fault, refusal
from moorc.fluids.phases import PHASE_NAMES
from moorc.plant.diagnosis.infeasibility import explained
from moorc.plant.kernel_inputs import design_values, study_key
from moorc.plant.model import Model
from moorc.plant.rows import result_rows
from moorc.study.expansion import Case
from moorc.study.schema.result_names import FURTHER, Column
from moorc.study.schema.settings import Settings
from moorc.units import BAR, CELSIUS, KILOPASCAL, KILOWATT, MILLIMETRE


def require_fixed(case: Case, origin: str) -> None:
    """Refuse a case that leaves something to decide."""
    faults = [
        Fault(
            study_key(case.settings, table, name),
            "is a range. Give one value, or use moorc run.",
            given=value.written(),
        )
        for table, name, value in design_values(case.settings)
        if value.is_range
    ]
    if len(case.candidates) > 1:
        faults.append(Fault("fluids", "allows several fluids. Give one fraction or one molecule."))
    if faults:
        raise refusal(origin, faults)


def datasheet(model: Model, row: Mapping[str, Any]) -> dict[str, Any]:
    """The data sheet of the design whose variables have the values in a row of results."""
    case, spaces = model.case, Workspace.zeros()
    points = model.points_of(row)
    batch = model.evaluate(points, spaces)
    result = batch.outcome.results[0]

    sheet = {"design": row.get("design"), "case": case.name} | result_rows(model, points).to_dict(
        "records"
    )[0]
    if "converged" in row:
        sheet["converged"] = row["converged"]
    sheet["feasible"] = bool(batch.feasible[0])
    if not sheet["feasible"]:
        sheet["violations"] = explained(model, points)
    if result["complete"]:
        for column in further_results(case.settings):
            sheet.setdefault(column.heading, float(batch.outcome.values(column)[0]))
        sheet["states"] = {
            name: state_values(state)
            for name, state in distinct_states(case.settings.layout, result).items()
        }
        sheet["exchangers"] = {
            name: _exchanger(
                result["exchangers"][place.row], spaces[0].exchangers[place.exchanger], place.slot
            )
            for name, place in case.settings.units.items()
            if result["exchangers"][place.row]["area"]
        }
    return {name: None if _is_nan(value) else value for name, value in sheet.items()}


def further_results(settings: Settings) -> list[Column]:
    """Return the results that a data sheet has, and a front lacks."""
    tables = dict.fromkeys([*map(settings.table_of, settings.exchangers), *settings.exchangers])
    return [*FURTHER, *(settings.column(f"{table}_ua") for table in tables)]


def distinct_states(layout: Layout, result: Any) -> dict[str, Any]:
    """Return the states of a design. One that stands at several stations has the name of the first."""
    first: dict[tuple[float, float], tuple[str, Any]] = {}
    for index, station in layout.every_station.items():
        if (state := result["states"][index])["pressure"]:
            first.setdefault((state["pressure"], state["enthalpy"]), (station.name, state))
    return dict(first.values())


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and not math.isfinite(value)


def state_values(state: Any) -> dict[str, float]:
    return {
        "pressure_bar": float(BAR.from_si(state["pressure"])),
        "temperature_C": float(CELSIUS.from_si(state["temperature"])),
        "enthalpy_kJ_kg": float(state["enthalpy"] / 1e3),
        "entropy_kJ_kg_K": float(state["entropy"] / 1e3),
        "density_kg_m3": float(state["density"]),
        "quality": float(state["quality"]),
    }


def _exchanger(performance: Any, exchanger: Any, slot: int) -> dict[str, float]:
    unit = exchanger.units[slot]
    zones = zip(PHASE_NAMES, performance["zone_area"], strict=True)
    values = {
        "duty_kW": KILOWATT.from_si(performance["duty"]),
        "area_m2": performance["area"],
        **{f"{phase}_area_m2": area for phase, area in zones},
        "mean_u_W_m2_K": performance["conductance"] / performance["area"],
        "pinch_K": performance["pinch"],
        "pressure_drop_kPa": KILOPASCAL.from_si(performance["pressure_drop"]),
        "secondary_pressure_drop_kPa": KILOPASCAL.from_si(performance["secondary_pressure_drop"]),
    }
    geometry = unit.geometry
    if geometry.crossings:
        values["crossflow_factor"] = performance["crossflow"]
    if unit.request.has_kind:
        hardware = {
            "in_parallel": geometry.in_parallel,
            "in_series": geometry.in_series,
            "length_m": geometry.length,
            "plate_width_m": geometry.plate_width,
            "port_diameter_m": geometry.port_diameter,
            "shell_diameter_m": geometry.shell_diameter,
            "tube_diameter_mm": MILLIMETRE.from_si(geometry.tube_diameter),
            "pitch_ratio": geometry.pitch_ratio,
            "baffle_spacing_ratio": geometry.baffle_spacing_ratio,
            "fouling_m2_K_kW": 1e3 * unit.request.fouling,
        }
        values |= {name: value for name, value in hardware.items() if value}
    return {name: float(value) for name, value in values.items()}
