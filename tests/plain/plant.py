"""A plant with one pressure level, sized and costed."""

from dataclasses import dataclass
from math import log10

from tests.plain.exchanger import Exchanger
from tests.plain.media import Exhaust, Water, fluid_named


@dataclass
class Plant:
    fluid: str
    evaporation_temperature: float
    condensation_temperature: float
    evaporator: object
    condenser: object
    evaporator_pinch: float
    condenser_pinch: float
    superheat: float = 5.0
    subcooling: float = 2.0
    source_temperature: float = 453.15
    source_pressure: float = 15e5
    source_flow: float = 15.0
    sink_temperature: float = 298.15
    sink_loss: float = 1e5
    turbine_efficiency: float = 0.8
    pump_efficiency: float = 0.7
    generator_efficiency: float = 0.96
    reduced_pressure: float = 0.0  # if above the critical one
    quality: float | None = None
    effectiveness: float = 0.0
    recuperator: object = None
    source_medium: type = Water
    sink_medium: type = Water
    sink_pressure: float = 3e5
    source_floor: float = 0.0  # the lowest that it may be cooled to
    sink_rise: float = 0.0  # in place of the condenser's pinch


def solve(plant, segments=50, tolerance=1e-3):
    """The results, under moorc's names and in its units."""
    fluid = fluid_named(plant.fluid)
    source = plant.source_medium(
        plant.source_temperature,
        plant.source_pressure,
        plant.source_floor or plant.sink_temperature,
    )
    sink = plant.sink_medium(plant.sink_temperature, plant.sink_pressure, 400.0)
    high = (
        plant.reduced_pressure * fluid.critical_pressure
        or fluid.tq(plant.evaporation_temperature, 1).p()
    )
    low = fluid.tq(plant.condensation_temperature, 0).p()
    state = fluid.vapour(high, plant.evaporation_temperature + plant.superheat)
    state = state if plant.quality is None else fluid.pq(high, plant.quality)
    live, live_entropy = state.hmass(), state.smass()
    state = fluid.liquid(low, plant.condensation_temperature - plant.subcooling)
    condensate, condensate_entropy = state.hmass(), state.smass()
    evaporator = Exchanger(fluid, plant.evaporator, True, segments)
    condenser = Exchanger(fluid, plant.condenser, False, segments)
    recuperator, recovered = Exchanger(fluid, plant.recuperator, True, segments), 0.0

    for round_number in range(100):
        delivery, back = (
            high + evaporator.drops[-1] + recuperator.drops[-1],
            low + condenser.drops[-1],
        )
        ideal = fluid.ps(delivery, condensate_entropy).hmass()
        feed = condensate + (ideal - condensate) / plant.pump_efficiency
        ideal = fluid.ps(back + recuperator.secondary_drop, live_entropy).hmass()
        exhaust = live - plant.turbine_efficiency * (live - ideal)
        if plant.effectiveness:
            coldest = fluid.vapour(back, fluid.ph(delivery, feed).T()).hmass()
            recovered = plant.effectiveness * (exhaust - coldest)
        evaporator.set_ends(high, feed + recovered, live)
        condenser.set_ends(low, exhaust - recovered, condensate)
        flow = plant.source_flow * evaporator.flow_ratio(source, plant.evaporator_pinch)
        sink_flow = flow / condenser.flow_ratio(sink, plant.condenser_pinch)
        if plant.sink_rise:
            sink_flow = (
                flow * condenser.heats[-1] / sink.heat_until(sink.temperature + plant.sink_rise)
            )
        change = max(
            evaporator.size(source, flow, plant.source_flow), condenser.size(sink, flow, sink_flow)
        )
        if recovered:
            recuperator.set_ends(high + evaporator.drops[-1], feed, feed + recovered)
            vapour = Exhaust(fluid, back + recuperator.secondary_drop, back, exhaust, recovered)
            change = max(change, recuperator.size(vapour, flow, flow))
            recuperator.feed_back()
        if change < tolerance:
            break
        evaporator.feed_back()
        condenser.feed_back(1.0 if round_number < 8 else 0.5)
    else:
        raise RuntimeError("the pressure drops do not settle")

    turbine, pump = flow * (live - exhaust), flow * (feed - condensate)
    source_pump = plant.source_flow * evaporator.secondary_drop / source.density
    sink_pump = sink_flow * (condenser.secondary_drop + plant.sink_loss) / sink.density
    source_pump, sink_pump = source_pump / plant.pump_efficiency, sink_pump / plant.pump_efficiency
    generator = plant.generator_efficiency * turbine
    pumps = [
        (pump, delivery),
        (source_pump, plant.source_pressure),
        (sink_pump, 3e5),
    ]
    areas = evaporator.area, condenser.area, recuperator.area
    return {
        "net_power_kW": (generator - pump - source_pump - sink_pump) / 1e3,
        "turbine_power_kW": turbine / 1e3,
        "pump_power_kW": pump / 1e3,
        "auxiliary_power_kW": (source_pump + sink_pump) / 1e3,
        "heat_input_kW": flow * (live - feed - recovered) / 1e3,
        "heat_rejected_kW": flow * (exhaust - recovered - condensate) / 1e3,
        "working_fluid_flow_kg_s": flow,
        "sink_flow_kg_s": sink_flow,
        "evaporator_area_m2": evaporator.area,
        "condenser_area_m2": condenser.area,
        "evaporator_pressure_drop_kPa": evaporator.drops[-1] / 1e3,
        "condenser_pressure_drop_kPa": condenser.drops[-1] / 1e3,
        "evaporator_secondary_pressure_drop_kPa": evaporator.secondary_drop / 1e3,
        "condenser_secondary_pressure_drop_kPa": condenser.secondary_drop / 1e3,
        "investment": investment(filter(None, areas), turbine, generator, pumps),
    } | (
        {
            "recuperator_area_m2": recuperator.area,
            "recuperator_secondary_pressure_drop_kPa": recuperator.secondary_drop / 1e3,
        }
        if recovered
        else {}
    )


def _turton(size, smallest, largest, first, second, third):
    inside = min(max(size, smallest), largest)
    return (
        10 ** (first + second * log10(inside) + third * log10(inside) ** 2) * (size / inside) ** 0.6
    )


def investment(areas, turbine, generator, pumps):
    """Turton's total module cost in carbon steel, in USD of 2023."""
    total = sum(_turton(area, 10, 1000, 4.6656, -0.1557, 0.1547) * (0.96 + 1.21) for area in areas)
    total += _turton(turbine / 1e3, 100, 1500, 2.2476, 1.4965, -0.1618) * 3.5
    total += 1.85e6 * (generator / 11800e3) ** 0.94 * 1.5
    for power, pressure in pumps:
        gauge = max(pressure / 1e5 - 1.01325, 10)
        factor = max(10 ** (-0.3935 + 0.3957 * log10(gauge) - 0.00226 * log10(gauge) ** 2), 1)
        total += _turton(power / 1e3, 1, 300, 3.3892, 0.0536, 0.1538) * (1.89 + 1.35 * 1.5 * factor)
        total += _turton(power / 1e3, 75, 2600, 2.4604, 1.4191, -0.1798) * 1.5
    return 1.18 * total * 797.9 / 397
