"""Writing the study of one plant: as a design, or by its sizes."""

import copy
import dataclasses
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from moorc.cycles.built.records import Controls
from moorc.errors import InfeasibleError
from moorc.files.documents import Document, with_changes
from moorc.operation import retrofits
from moorc.operation.built import BuiltPlants
from moorc.operation.conditions import holds_outlet, read_conditions
from moorc.operation.results import OFF, rated_table
from moorc.operation.site import Site
from moorc.plant.kernel_inputs import field_of, study_key
from moorc.plant.model import Model
from moorc.study.defaults.filling import operation_of
from moorc.study.expansion import Case
from moorc.study.migration import without_unchecked_pressures
from moorc.study.reading import read_settings
from moorc.study.schema.alternatives import CONDENSATION, EVAPORATION, SINK_FLOW
from moorc.study.schema.fluid_entries import entry_of
from moorc.study.schema.hardware import BESIDE_A_KETTLE, SIZES
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import Settings

_OF_THE_FLUID, _OF_THE_OTHER_SIDE = ("mass_flux", "velocity"), ("tube_velocity", "face_velocity")


def study_of_a_design(case: Case, row: Mapping[str, Any]) -> Document:
    model = Model(case)
    values = dict(zip(model.variables, model.points_of(row)[0].tolist(), strict=True))
    changes = {
        study_key(case.settings, each.table, each.name): dataclasses.replace(
            each.value, low=value, high=value
        ).written()
        for each, value in values.items()
        if each.table
    }
    number = next((value for variable, value in values.items() if not variable.table), 0)
    changes["fluids"] = [entry_of(model.fluids[int(number)])]
    document = with_changes(case.settings.written(), changes)
    return document if read_settings(document).settings else without_unchecked_pressures(document)


def by_its_sizes(document: Document, plants: BuiltPlants, other: BuiltPlants) -> Document:
    """Return the study of a built plant, as that of `other`: the same with some changes.

    Its sizes and efficiencies are those at the study's own source and sink, where it will be sized.
    """
    model, built, sizes = plants.model, retrofits.as_built(plants), retrofits.as_built(other)
    settings, sink = model.case.settings, float(plants.designs["sink"]["temperature"][0])
    site = Site(model, read_conditions({}, settings), sink)
    before, point = (_at_full_load(each, site) for each in (plants, other))
    if point["limit"] == OFF:
        raise InfeasibleError(
            f"That plant does not run on the study's source and sink: {point['off_reason']}."
        )
    if not point["turbine_inlet_volume_flow_m3_s"]:
        raise InfeasibleError(
            "That plant has no flow in its high level. Give it the subcritical layout."
        )
    solved = (*EVAPORATION, "swept_volume", "expander_speed", "net_power")
    changes: Document = dict.fromkeys(f"cycle.{key}" for key in solved)
    changes["cycle.turbine_inlet_volume_flow"] = _text(
        point["turbine_inlet_volume_flow_m3_s"], "m^3/s"
    )
    for machine in ("turbine", "pump", "generator"):
        key = f"cycle.{machine}_efficiency"
        is_changed = sizes.get(key) != built.get(key)
        if is_changed or getattr(settings.cycle, f"{machine}_efficiency") not in (AUTO, None):
            is_isentropic = (
                machine == "generator" or settings.cycle.efficiency_basis == "isentropic"
            )
            changes[key] = round(
                float(point[f"{machine}_efficiency"] if is_isentropic else sizes[key]), 5
            )
    if "cycle.turbine_efficiency" in changes:
        changes["cycle.turbine_model"] = None
    if settings.cycle.net_power:
        changes["source.flow"] = _text(point["source_flow_kg_s"], "kg/s")
    changes |= dict.fromkeys(f"cycle.{key}" for key in CONDENSATION)
    if not (settings.cooling or holds_outlet(settings)):
        changes |= dict.fromkeys(f"sink.{key}" for key in SINK_FLOW)
        changes["sink.flow"] = _text(point["sink_flow_kg_s"], "kg/s")
    # The generator is the same one, and its limits are given over the design's power.
    operation, growth = operation_of(settings), point["gross_power_kW"] / before["gross_power_kW"]
    if (rating := plants.designs["operation"]["generator_rating"][0]) > 0:
        changes["operation.generator_rating"] = round(float(np.clip(rating / growth, 1, 5)), 5)
    if operation.min_load and operation.min_load.low:
        changes["operation.min_load"] = round(min(operation.min_load.low / float(growth), 1), 5)
    flow = point["working_fluid_flow_kg_s"] / before["working_fluid_flow_kg_s"]
    for key in built:
        table, _, name = key.partition(".")
        if name == "area" and table not in (*BESIDE_A_KETTLE, "liquid_exchanger"):
            changes |= _of_an_exchanger(plants, settings, table, sizes[key] / built[key], flow)
            changes[key] = _text(sizes[key], "m^2")
        elif name == "fouling" and sizes[key] != built[key]:
            changes[key] = _text(sizes[key], "m^2*K/W")
    document = with_changes(document, changes)
    return {
        name: table
        for name, table in document.items()
        if name not in ("optimise", "sweep") and table != {}
    }


def _at_full_load(plants: BuiltPlants, site: Site) -> Any:
    """Rate a plant as a design stands: with its nozzles as they are built, and nothing held back."""
    free = copy.copy(plants)
    free.operation = plants.operation.model_copy(update={"control": "sliding", "fan_speed": None})
    free.controls = Controls.copies(plants.controls, 1)
    free.controls["most_gross_power"], free.controls["lowest_condensation_pressure"] = (
        np.inf,
        plants.plants["table"]["lowest_pressure"][0],
    )
    return rated_table(free, site, with_warnings=False).iloc[0]


def _of_an_exchanger(
    plants: BuiltPlants, settings: Settings, table: str, growth: float, flow: float
) -> Document:
    """More area side by side, or another flow, changes the speeds that a study gives."""
    exchanger = getattr(settings, table)
    gone = (
        "pinch",
        *SIZES,
        *["effectiveness"] * (table == "recuperator"),
        *["tube_length"] * exchanger.solves_for_length,
    )
    changes: Document = dict.fromkeys(f"{table}.{key}" for key in gone)
    for key in (*_OF_THE_FLUID, *_OF_THE_OTHER_SIDE):
        if (given := getattr(exchanger, key)) and not settings.several_sources:
            follows_flow = key in _OF_THE_FLUID and table not in ("heater", "cooler")
            speed = (
                field_of(plants.designs, settings, table, key)[0]
                * (flow if follows_flow else 1)
                / growth
            )
            changes[f"{table}.{key}"] = _text(given.unit.from_si(speed), given.unit.symbol)
    return changes


def _text(value: float, unit: str) -> str:
    """Three decimals would be doubted, as a group of thousands."""
    return re.sub(r"(\.\d{3}) ", r"\g<1>0 ", f"{value:.6g} {unit}")
