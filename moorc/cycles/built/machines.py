"""Built turbines, pumps and generators away from their design points."""

import math

from moorc.correlations.machines import (
    Chamber,
    chamber_efficiency,
    fixed_speed_turbine,
    generator_loss,
    leakage,
    stodola,
    suited_built_in_ratio,
)
from moorc.cycles import records
from moorc.cycles.built.records import KELVINS_IN_A_SHARE, Curve, Plant
from moorc.cycles.built.roots import begin_search, try_again
from moorc.cycles.fixed_states import LEAST_PRESSURE_RATIO
from moorc.cycles.machines import mix, pump, set_flow, set_outlet
from moorc.cycles.records import EXHAUST, EXPANDERS, LOW_TURBINE, TURBINE, Machine, Result
from moorc.fluids.tables.states import enthalpy_near, volume_at
from moorc.fluids.tables.table import ENTROPY, Table, isobar_at
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

_LEAST_DROP = 1e-3  # J/kg
_LEAST_EFFICIENCY = 0.01
_LEAST_VOLUME_RATIO = 1.001
_SCROLL = EXPANDERS.index("scroll")
# The turbines' flows are matched ten times as closely as other margins, which rest on them.
SWALLOWING_SCALE = 10.0 * KELVINS_IN_A_SHARE


@kernel
def on_curve(curve: Curve, load: float) -> float:
    """Level beyond its ends."""
    index = 1
    while index < curve.count - 1 and load > curve.loads[index]:
        index += 1
    first, last = curve.efficiencies[index - 1], curve.efficiencies[index]
    share = (load - curve.loads[index - 1]) / (curve.loads[index] - curve.loads[index - 1])
    return float(first + clip(share, 0.0, 1.0) * (last - first))


@kernel
def isentropic_drop(table: Table, result: Result, machine: Machine, pressure: float) -> float:
    inlet, guess = result.states[machine.inlet], result.states[machine.outlet].enthalpy
    ideal = enthalpy_near(table, isobar_at(table, pressure), ENTROPY, inlet.entropy, guess)
    return max(inlet.enthalpy - ideal, _LEAST_DROP)


@kernel
def _is_volumetric(plant: Plant, index: int) -> bool:
    """An expander without a kind is a screw if it takes wet vapour."""
    cycle = plant.design.cycle
    if cycle.has_kinds:
        return cycle.kinds[plant.nominal.machines[index].kind].built_in_volume_ratio > 0.0
    return cycle.wiring.vapour == records.WET


@kernel
def swallowed_flow(plant: Plant, index: int, pressure: float) -> float:
    """What an expander takes from its inlet state, against a pressure."""
    machine, states = plant.nominal.machines[index], plant.nominal.states
    inlet, designed = plant.result.states[machine.inlet], states[machine.inlet]
    share, opening = inlet.density / designed.density, plant.condition.opening
    if not _is_volumetric(plant, index):
        share = stodola(inlet.density, inlet.pressure, pressure) / stodola(
            designed.density, designed.pressure, states[machine.outlet].pressure
        )
    elif opening != 1.0 and plant.controls.has_part_load and machine.flow > 0.0:
        leaking = leakage(_designed_chamber(plant, index), _designed_efficiency(plant, index))
        opening = (opening + leaking) / (1.0 + leaking)  # what leaks does not follow the speed
    return opening * share * machine.flow


@kernel
def _designed_drop(plant: Plant, index: int) -> float:
    machine = plant.nominal.machines[index]
    return max(plant.nominal.states[machine.inlet].enthalpy - machine.ideal.enthalpy, _LEAST_DROP)


@kernel
def _designed_efficiency(plant: Plant, index: int) -> float:
    machine = plant.nominal.machines[index]
    return machine.power / (machine.flow * _designed_drop(plant, index))


@kernel
def _designed_chamber(plant: Plant, index: int) -> Chamber:
    return _chamber(plant, index, plant.nominal, 1.0)


@kernel
def _chamber(plant: Plant, index: int, result: Result, speed: float) -> Chamber:
    nominal, machine = plant.nominal.machines[index], result.machines[index]
    cycle, in_a_stage = plant.design.cycle, 1.0 / max(nominal.stages, 1.0)
    largest = cycle.kinds[nominal.kind].built_in_volume_ratio if cycle.has_kinds else math.inf
    is_scroll = cycle.has_kinds and nominal.kind == _SCROLL
    return Chamber(
        math.pow(max(machine.volume_ratio, _LEAST_VOLUME_RATIO), in_a_stage),
        suited_built_in_ratio(math.pow(nominal.volume_ratio, in_a_stage), largest, is_scroll),
        result.states[machine.inlet].pressure,
        speed,
        is_scroll,
    )


@kernel
def has_first_turbine(plant: Plant) -> bool:
    """A dual-pressure plant that was sized without a flow in its high level has none."""
    return plant.nominal.machines[TURBINE].flow > 0.0


@kernel
def begin_matching(plant: Plant) -> None:
    """Begin the search for the middle pressure at which the second turbine swallows what it is offered."""
    lowest = LEAST_PRESSURE_RATIO * plant.exhaust_pressure
    highest = plant.result.states[records.TURBINE_INLET].pressure / LEAST_PRESSURE_RATIO
    begin_search(plant.middle_pressure, math.log(lowest), math.log(highest))
    plant.result.middle_pressure = math.exp(plant.middle_pressure.value)


@kernel
def is_matched(plant: Plant, offered: float) -> bool:
    """Offer the second turbine a flow. Return whether the search has ended; else set the next pressure."""
    plant.result.machines[LOW_TURBINE].flow = offered
    if not try_again(plant.middle_pressure, SWALLOWING_SCALE * unswallowed_share(plant)):
        return True
    plant.result.middle_pressure = math.exp(plant.middle_pressure.value)
    return False


@kernel
def unswallowed_share(plant: Plant) -> float:
    """What the second turbine is offered beyond what it takes, as a share of its design's flow."""
    swallowed = swallowed_flow(plant, LOW_TURBINE, plant.exhaust_pressure)
    return (plant.result.machines[LOW_TURBINE].flow - swallowed) / plant.nominal.machines[
        LOW_TURBINE
    ].flow


@kernel
def expand(plant: Plant, index: int, pressure: float, flow: float) -> None:
    table, result, nominal = plant.table, plant.result, plant.nominal.machines[index]
    machine = result.machines[index]
    inlet, drop = result.states[machine.inlet], isentropic_drop(table, result, machine, pressure)
    machine.volume_ratio = inlet.density * volume_at(table, pressure, inlet.enthalpy - drop)
    if nominal.flow > 0.0:
        efficiency = _designed_efficiency(plant, index)
        if plant.controls.has_part_load:
            efficiency *= _share_of_efficiency(plant, index, drop, flow)
        machine.efficiency = clip(efficiency, _LEAST_EFFICIENCY, 1.0)
    outlet = inlet.enthalpy - machine.efficiency * drop
    set_outlet(result.states[machine.outlet], table, inlet, pressure, outlet)
    set_flow(result, index, flow)


@kernel
def _share_of_efficiency(plant: Plant, index: int, drop: float, flow: float) -> float:
    controls, nominal = plant.controls, plant.nominal.machines[index]
    share = on_curve(controls.turbine_flow_curve, flow / nominal.flow)
    share *= on_curve(controls.nozzle_curve, plant.condition.opening)
    if controls.turbine_drop_curve.count > 0:
        return share * on_curve(controls.turbine_drop_curve, drop / _designed_drop(plant, index))
    if not _is_volumetric(plant, index):
        return share * fixed_speed_turbine(drop / _designed_drop(plant, index))
    designed = _designed_chamber(plant, index)
    leaking = leakage(designed, _designed_efficiency(plant, index))
    rated = _chamber(plant, index, plant.result, plant.condition.opening)
    return share * chamber_efficiency(rated, leaking) / chamber_efficiency(designed, leaking)


@kernel
def expand_all(plant: Plant, pressure: float) -> float:
    """Run the turbines that exhaust, at the flows that are set, down to a pressure. Return the gross power."""
    result, running = plant.result, 0
    for index in (TURBINE, LOW_TURBINE):
        machine = result.machines[index]
        if (
            plant.design.cycle.wiring.machines[index].exhausts
            and plant.nominal.machines[index].flow > 0.0
        ):
            expand(plant, index, pressure, machine.flow)
            result.states[EXHAUST] = result.states[machine.outlet]  # type: ignore[index]
            running += 1
    if running > 1:
        mix(plant.table, result, result.machines[LOW_TURBINE].outlet, EXHAUST)
    shaft_power = result.machines[TURBINE].power + result.machines[LOW_TURBINE].power
    plant.design.cycle.generator_efficiency = _generator_efficiency(plant, shaft_power)
    return plant.design.cycle.generator_efficiency * shaft_power


@kernel
def _generator_efficiency(plant: Plant, shaft_power: float) -> float:
    controls, efficiency = plant.controls, plant.nominal.generator_efficiency
    load = shaft_power / plant.nominal.turbine_power
    if controls.has_part_load and controls.generator_curve.count > 0:
        efficiency *= on_curve(controls.generator_curve, load)
    elif controls.has_part_load:
        efficiency = 1.0 - (1.0 - efficiency) * generator_loss(load) / load
    return clip(efficiency, _LEAST_EFFICIENCY, 1.0)


@kernel
def pump_efficiency(plant: Plant, designed: float, load: float) -> float:
    if not plant.controls.has_part_load:
        return designed
    return clip(designed * on_curve(plant.controls.pump_curve, load), _LEAST_EFFICIENCY, 1.0)


@kernel
def feed(plant: Plant, index: int, pressure: float, flow: float) -> float:
    """Run a feed pump, and return the enthalpy after it."""
    cycle, nominal = plant.design.cycle, plant.nominal.machines[index]
    inlet, designed = plant.result.states[nominal.inlet], plant.nominal.states[nominal.inlet]
    load = flow * designed.density / (nominal.flow * inlet.density) if nominal.flow > 0.0 else 1.0
    cycle.pump_efficiency = pump_efficiency(plant, nominal.efficiency, load)
    enthalpy = pump(cycle, plant.table, plant.result, index, max(pressure, inlet.pressure))
    set_flow(plant.result, index, flow)
    return enthalpy
