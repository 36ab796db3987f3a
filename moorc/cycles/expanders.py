"""Choosing the kind of expander for an expansion, with its stages and its efficiency."""

import math
from typing import NamedTuple

from moorc.correlations.machines import (
    FITTED_STAGES,
    SIZE_PARAMETERS,
    VOLUME_RATIOS,
    macchi_astolfi,
    under_expansion,
)
from moorc.cycles.records import Cycle, ExpanderKind, Machine
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip, counted

_ROUNDING = 1e-6


class Expansion(NamedTuple):
    """The isentropic one that a machine is to make."""

    enthalpy_drop: float
    power: float
    size_parameter: float
    volume_ratio: float
    inlet_temperature: float
    inlet_pressure: float
    inlet_quality: float
    mean_wetness: float


class Candidate(NamedTuple):
    stages: float
    in_parallel: float
    efficiency: float
    misfit: float  # the logarithm of the factor by which it is farthest outside a limit, or 0
    margin: float  # likewise, by which it is inside those that more stages or machines cannot move


@kernel
def choose_expander(cycle: Cycle, expansion: Expansion, machine: Machine) -> float:
    """Take the most efficient kind that fits; failing that, the nearest. Return its efficiency."""
    best = Candidate(1.0, 1.0, 0.0, math.inf, 0.0)
    for index in range(len(cycle.kinds)):
        if cycle.kinds[index].max_stages > 0.0:
            own = _candidate(cycle, cycle.kinds[index], expansion)
            is_better = own.misfit == best.misfit and own.efficiency > best.efficiency
            if own.misfit < best.misfit or is_better:
                best, machine.kind = own, index
    machine.stages, machine.in_parallel, machine.misfit = best.stages, best.in_parallel, best.misfit
    machine.margin = best.margin
    return best.efficiency


@kernel
def _candidate(cycle: Cycle, kind: ExpanderKind, expansion: Expansion) -> Candidate:
    """Rate a kind of expander for an expansion, with the fewest stages and machines that keep its limits."""
    given_stages, leeway = cycle.turbine_stages, cycle.leeway
    ratio = expansion.volume_ratio
    needed = math.log(ratio) / math.log(kind.max_stage_volume_ratio)
    if kind.max_stage_enthalpy_drop > 0.0:
        needed = max(needed, expansion.enthalpy_drop / kind.max_stage_enthalpy_drop)
    stages = given_stages or clip(
        counted(needed, leeway), max(cycle.least_stages, 1.0), kind.max_stages
    )

    if kind.share_of_best > 0.0:
        flows = clip(
            counted((expansion.size_parameter / SIZE_PARAMETERS[1]) ** 2, leeway),
            1.0,
            kind.max_units,
        )
        size, swallowed = expansion.size_parameter / math.sqrt(flows), 0.0
        efficiency = kind.share_of_best * macchi_astolfi(
            size, ratio, min(int(stages), FITTED_STAGES)
        )
        excess = max(SIZE_PARAMETERS[0] / size, size / SIZE_PARAMETERS[1], ratio / VOLUME_RATIOS[1])
    else:
        outlet_flow = expansion.size_parameter**2 * math.sqrt(expansion.enthalpy_drop)
        swallowed = outlet_flow / kind.max_outlet_flow
        flows, excess = clip(counted(swallowed, leeway), 1.0, kind.max_units), 0.0
        efficiency = _efficiency_by_power(kind, expansion.power, math.pow(ratio, 1.0 / stages))
    efficiency *= 1.0 - kind.wetness_loss * expansion.mean_wetness

    power = (cycle.turbine_efficiency or efficiency) * expansion.power
    machines = clip(counted(power / kind.max_power, leeway), flows, kind.max_units)
    nearest = max(
        needed / (given_stages or kind.max_stages),
        (cycle.least_stages - 1.0) * (1.0 + 2.0 * _ROUNDING) / max(needed, _ROUNDING),
        power / (kind.max_units * kind.max_power),
        swallowed / kind.max_units,
        # By the isentropic power, so that no gap opens between one kind and the next.
        kind.min_power / expansion.power,
        expansion.inlet_temperature / kind.max_inlet_temperature,
        expansion.inlet_pressure / kind.max_inlet_pressure,
    )
    wetness = 1.0 + kind.min_inlet_quality - expansion.inlet_quality
    misfit = math.log(max(excess, nearest, stages / kind.max_stages, wetness)) - _ROUNDING - leeway
    return Candidate(stages, machines, efficiency, max(misfit, 0.0), max(-math.log(nearest), 0.0))


@kernel
def _efficiency_by_power(kind: ExpanderKind, power: float, stage_ratio: float) -> float:
    """Leakage and friction weigh less in a larger machine."""
    size = math.log(power / kind.min_power) / math.log(kind.max_power / kind.min_power)
    gain = kind.efficiency_at_max_power - kind.efficiency_at_min_power
    matched = kind.efficiency_at_min_power + clip(size, 0.0, 1.0) * gain
    if kind.built_in_volume_ratio == 0.0:
        return matched
    return matched * under_expansion(stage_ratio, kind.built_in_volume_ratio)
