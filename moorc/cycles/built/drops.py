"""The working fluid's pressure drops while a built plant settles.

Each exchanger assumes the pressures of its last march, scaled to the flow that is being tried.
A drop that lagged behind its flow would set the rounds swinging.
"""

import math

from moorc.cycles.built.records import Plant
from moorc.cycles.built.roots import rate_for
from moorc.exchangers.memory import NODES
from moorc.exchangers.pressure_feedback import (
    MOST_PRESSURE_RATIO,
    assume_given_drop,
    assume_marched,
    find_switch,
    refine_for_drop,
)
from moorc.exchangers.profile import inlet_pressure
from moorc.exchangers.quadrature import rise_at
from moorc.exchangers.records import DROP_FED_BACK, DROP_GIVEN, ZONES, Exchanger
from moorc.kernels.jit import kernel
from moorc.kernels.vectors import clip

LEAST_SHARE = 1e-3  # of the design's flow; a march of less says nothing of U or of the drop
# U and the drops that have not settled by this round lie in a jump. They then stay, and the rest can settle.
LAST_ROUND_OF_MARCHES = 70
_LEAST_SCALE = 1e-12
_MOST_RISE = (2.0 * MOST_PRESSURE_RATIO) ** 2  # of p², over that at the outlet
_UNDAMPED_ROUNDS = 8
_LATE_DAMPING = 0.4  # against waves along the profile, which its end does not show


@kernel
def assume_designed_drop(plant: Plant, index: int, sized: Exchanger) -> None:
    memory = plant.space.exchangers[index].memory
    memory.profile_count, memory.switch = sized.memory.profile_count, sized.memory.switch
    for place in range(memory.profile_count):
        memory.profile[place] = sized.memory.profile[place]  # type: ignore[index]
    plant.drop_flows[index], plant.drop_scales[index] = sized.results.flow, 1.0


@kernel
def assume_last_drop(plant: Plant, index: int, round_number: int) -> None:
    exchanger = plant.space.exchangers[index]
    memory, flow, rule = exchanger.memory, exchanger.results.flow, exchanger.service.drop_rule
    if memory.marches == 0 or flow < LEAST_SHARE * plant.nominal_flows[index]:
        return
    if round_number >= LAST_ROUND_OF_MARCHES:
        return
    if rule >= DROP_GIVEN:
        assume_given_drop(exchanger)
    elif rule == DROP_FED_BACK:
        most = _MOST_RISE * exchanger.service.outlet_pressure**2
        if not 0.0 < memory.marched_rise < most:
            return
        gap = math.log(memory.marched_rise / max(assumed_rise(exchanger), _LEAST_SCALE))
        kept = 1.0 - rate_for(plant.drop_relaxations[index], gap)
        if round_number >= _UNDAMPED_ROUNDS:
            kept = max(kept, _LATE_DAMPING)
        refine_for_drop(exchanger)
        assume_marched(exchanger, 1.0, kept)
    plant.drop_flows[index], plant.drop_scales[index] = flow, 1.0
    if round_number < _UNDAMPED_ROUNDS:  # it may leap to and fro, and is then left where it is
        find_switch(exchanger, plant.table)


@kernel
def pressure_before(plant: Plant, index: int, outlet_pressure: float, flow: float) -> float:
    exchanger = plant.space.exchangers[index]
    exchanger.service.outlet_pressure = outlet_pressure
    if exchanger.memory.profile_count == 0 or exchanger.service.drop_rule < DROP_FED_BACK:
        return outlet_pressure
    unscaled = assumed_rise(exchanger) / plant.drop_scales[index]
    if unscaled > 0.0:
        most = _MOST_RISE * outlet_pressure**2 / unscaled
        scale = clip((flow / plant.drop_flows[index]) ** 2, _LEAST_SCALE, most)
        _scale_profile(exchanger, scale / plant.drop_scales[index])
        plant.drop_scales[index] = scale
    return inlet_pressure(exchanger)


@kernel
def _scale_profile(exchanger: Exchanger, factor: float) -> None:
    for place in range(exchanger.memory.profile_count):
        for power in range(NODES + 1):
            exchanger.memory.profile[place].rise[power] *= factor


@kernel
def assumed_rise(exchanger: Exchanger) -> float:
    """Return the rise of p² from an exchanger's outlet to its inlet, which hardly depends on the pressure."""
    count = exchanger.memory.profile_count
    return rise_at(exchanger.memory.profile[count - 1], float(ZONES)) if count > 0 else 0.0
