"""Correlations over many nodes at once, in loops that the compiler turns into vector instructions.

A correlation is written for one node, and knows nothing of this.
"""

from collections.abc import Callable
from typing import Any

from moorc.correlations.flow import Channel, SinglePhaseFlow, TwoPhaseFlow
from moorc.kernels.jit import inlined, kernel
from moorc.kernels.records import Floats, Record, array
from moorc.kernels.vectors import MOST_LANES, held, padded


class SinglePhaseFlows(Record):
    """`SinglePhaseFlow` and `Transfer`, with a lane for each node."""

    count: int
    heated: bool
    reynolds: Floats = array(MOST_LANES)
    prandtl: Floats = array(MOST_LANES)
    viscosity_ratio: Floats = array(MOST_LANES)
    conductivity_ratio: Floats = array(MOST_LANES)
    heat_capacity_ratio: Floats = array(MOST_LANES)
    nusselt: Floats = array(MOST_LANES)
    friction_factor: Floats = array(MOST_LANES)


class TwoPhaseFlows(Record):
    """`TwoPhaseFlow`, and what a correlation makes of it."""

    count: int
    # Alike in all lanes, but a loop that reads a lone number of this record is not vectorised.
    molar_mass: Floats = array(MOST_LANES)
    critical_pressure: Floats = array(MOST_LANES)
    quality: Floats = array(MOST_LANES)
    heat_flux: Floats = array(MOST_LANES)
    wall_difference: Floats = array(MOST_LANES)
    liquid_density: Floats = array(MOST_LANES)
    vapour_density: Floats = array(MOST_LANES)
    liquid_viscosity: Floats = array(MOST_LANES)
    vapour_viscosity: Floats = array(MOST_LANES)
    liquid_conductivity: Floats = array(MOST_LANES)
    liquid_prandtl: Floats = array(MOST_LANES)
    latent_heat: Floats = array(MOST_LANES)
    surface_tension: Floats = array(MOST_LANES)
    reduced_pressure: Floats = array(MOST_LANES)
    temperature: Floats = array(MOST_LANES)
    equivalent_reynolds: Floats = array(MOST_LANES)
    found: Floats = array(MOST_LANES)


@inlined
def two_phase_flow(flows: TwoPhaseFlows, lane: int) -> TwoPhaseFlow:
    return TwoPhaseFlow(
        flows.quality[lane],
        flows.heat_flux[lane],
        flows.wall_difference[lane],
        flows.liquid_density[lane],
        flows.vapour_density[lane],
        flows.liquid_viscosity[lane],
        flows.vapour_viscosity[lane],
        flows.liquid_conductivity[lane],
        flows.liquid_prandtl[lane],
        flows.latent_heat[lane],
        flows.surface_tension[lane],
        flows.reduced_pressure[lane],
        flows.molar_mass[lane],
        flows.temperature[lane],
        flows.critical_pressure[lane],
    )


@kernel
def set_first_lane(flows: TwoPhaseFlows, flow: TwoPhaseFlow) -> None:
    flows.quality[0] = flow.quality
    flows.heat_flux[0] = flow.heat_flux
    flows.wall_difference[0] = flow.wall_difference
    flows.liquid_density[0] = flow.liquid_density
    flows.vapour_density[0] = flow.vapour_density
    flows.liquid_viscosity[0] = flow.liquid_viscosity
    flows.vapour_viscosity[0] = flow.vapour_viscosity
    flows.liquid_conductivity[0] = flow.liquid_conductivity
    flows.liquid_prandtl[0] = flow.liquid_prandtl
    flows.latent_heat[0] = flow.latent_heat
    flows.surface_tension[0] = flow.surface_tension
    flows.reduced_pressure[0] = flow.reduced_pressure
    flows.molar_mass[0] = flow.molar_mass
    flows.temperature[0] = flow.temperature
    flows.critical_pressure[0] = flow.critical_pressure


@inlined
def single_phase_flow(flows: SinglePhaseFlows, lane: int, heated: bool) -> SinglePhaseFlow:
    return SinglePhaseFlow(
        flows.reynolds[lane],
        flows.prandtl[lane],
        flows.viscosity_ratio[lane],
        heated,
        flows.conductivity_ratio[lane],
        flows.heat_capacity_ratio[lane],
    )


def over_single_phase(correlation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], None]:
    def each(flows: SinglePhaseFlows, channel: Channel) -> None:
        channel, heated = held(channel), flows.heated
        for lane in range(padded(flows.count)):
            flow = single_phase_flow(flows, lane, heated)
            flows.nusselt[lane], flows.friction_factor[lane] = correlation(flow, channel)

    return _named(each, correlation)


def over_two_phase(correlation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], None]:
    def each(flows: TwoPhaseFlows, channel: Channel) -> None:
        channel = held(channel)
        for lane in range(padded(flows.count)):
            flows.found[lane] = correlation(two_phase_flow(flows, lane), channel)

    return _named(each, correlation)


def _named(loop: Callable[[Any, Any], None], correlation: Any) -> Callable[[Any, Any], None]:
    # Compiled symbols are named after the function, and must differ.
    loop.__name__ = loop.__qualname__ = f"each_{correlation.__name__}"
    return kernel(loop)
