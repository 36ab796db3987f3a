"""One stream of a source or a sink at its pressure, from CoolProp."""

import contextlib
import functools

import CoolProp
import numpy as np
from CoolProp.CoolProp import PropsSI

from moorc.fluids import secondary_fluids
from moorc.fluids.phases import GAS_STREAM, LIQUID_STREAM
from moorc.fluids.properties.condensing import Condensation, gas_legs, steam_parts
from moorc.fluids.properties.interface import PropertyError
from moorc.fluids.properties.legs import MARGIN, Leg, LiquidBrine, PureFluid
from moorc.fluids.secondary_fluids import Supply


def parts_of(supply: Supply) -> tuple[list[Leg], list[Condensation]]:
    """A supply's legs, cut short where it would freeze or boil; and where it condenses."""
    if supply.duty or supply.volume_flow:
        supply = supply._replace(flow=_mass_flow(supply), duty=0.0, volume_flow=0.0)
    if supply.composition:
        return gas_legs(supply), []
    if supply.is_steam:
        return steam_parts(supply)
    if (salinity := secondary_fluids.salinity_of(supply.fluid)) is not None:
        return [LiquidBrine(salinity, supply)], []
    (coldest, hottest), phase = secondary_fluids.temperature_range(supply.fluid), LIQUID_STREAM
    if liquid := secondary_fluids.liquid_of(supply.fluid):
        state, coldest = _liquid_state(supply.fluid, liquid), lowest_temperature(supply.fluid)
        hottest = highest_temperature(supply.fluid, supply.pressure)
    elif supply.fluid == secondary_fluids.AIR:
        state, phase = CoolProp.AbstractState("HEOS", "Air"), GAS_STREAM
    else:
        state = CoolProp.AbstractState("HEOS", "Water")
        if supply.pressure < state.p_critical():
            state.update(CoolProp.PQ_INPUTS, supply.pressure, 0)
            hottest = min(hottest, state.T() - MARGIN)
            state.specify_phase(CoolProp.iphase_liquid)
    if supply.temperature < coldest:
        raise PropertyError(f"{supply.fluid} freezes at {coldest - 273.15:.1f} °C")
    last = min(max(supply.last_temperature, coldest), hottest)
    return [PureFluid(state, supply, phase, supply.temperature, last)], []


def _mass_flow(supply: Supply) -> float:
    """Return a supply's mass flow, from its volume flow or its duty."""
    one_kilogram = supply._replace(flow=1.0, duty=0.0, volume_flow=0.0)
    if supply.volume_flow:
        first = parts_of(one_kilogram)[0][0]
        return float(supply.volume_flow * first.points(np.array([first.first]))[1, 0])
    legs, condensations = parts_of(one_kilogram._replace(last_temperature=supply.duty_temperature))
    heat = sum(leg.heat_until(np.array([leg.last]))[0] for leg in legs)
    return float(supply.duty / (heat + sum(each.heat_rate for each in condensations)))


def _liquid_state(fluid: str, liquid: secondary_fluids.Liquid) -> CoolProp.AbstractState:
    state = CoolProp.AbstractState("INCOMP", liquid.code)
    if liquid.fractions:
        fraction = float(fluid.rpartition("-")[2].removesuffix("%")) / 100
        by_volume = state.using_volu_fractions()
        (state.set_volu_fractions if by_volume else state.set_mass_fractions)([fraction])
    return state


@functools.cache
def lowest_temperature(fluid: str) -> float:
    """The end of its data, or where a solution freezes."""
    coldest = secondary_fluids.temperature_range(fluid)[0]
    liquid = secondary_fluids.liquid_of(fluid)
    if liquid and liquid.fractions:
        with contextlib.suppress(ValueError):
            freezing = _liquid_state(fluid, liquid).keyed_output(CoolProp.iT_freeze)
            return max(coldest, float(freezing) + MARGIN)
    return coldest


@functools.cache
def highest_temperature(fluid: str, pressure: float) -> float:
    """The end of an oil's or a solution's data, or where it boils."""
    liquid = secondary_fluids.liquid_of(fluid)
    assert liquid
    state = _liquid_state(fluid, liquid)

    def is_liquid(temperature: float) -> bool:
        try:
            state.update(CoolProp.PT_INPUTS, pressure, temperature)
        except ValueError:  # CoolProp refuses a state below the vapour pressure
            return False
        return pressure >= _vapour_pressure(liquid.boils_like, temperature)

    low, high = lowest_temperature(fluid), liquid.highest_temperature
    if is_liquid(high):
        return high
    while high - low > MARGIN:
        middle = (low + high) / 2
        low, high = (middle, high) if is_liquid(middle) else (low, middle)
    return low


def _vapour_pressure(fluid: str, temperature: float) -> float:
    """0 of no fluid, and where it is too cold to have one."""
    with contextlib.suppress(ValueError):
        return float(PropsSI("P", "T", temperature, "Q", 0, fluid)) if fluid else 0.0
    return 0.0
