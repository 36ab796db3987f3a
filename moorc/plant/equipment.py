"""The pieces of equipment that a study's plant has, and the sizes by which each can be priced."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from moorc.correlations.flow import GRAVITY
from moorc.cycles import records
from moorc.cycles.records import Place
from moorc.cycles.topology import Pump, Turbine, Vessel
from moorc.exchangers.records import ZONES
from moorc.kernels.records import Records
from moorc.plant import dump_cooler
from moorc.plant.hardware import fluid_charge, shell_mass
from moorc.study.components import (
    Group,
    component_of,
    equipment_of,
    movers_of,
    parts_of,
    priced_groups,
    works_on_gas,
)
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import is_gas, pressure_of
from moorc.units import ATMOSPHERE

Reading = Callable[[Records, Records], Any]  # from designs and their results, in SI units

# The turbine whose equivalent power is its own: GETEM's largest, with the size at which
# Astolfi's curve gives its price, on the volume ratio of a geothermal plant.
_USUAL_OVERLOAD = 1.1  # over its design's power, which a turbine's price allows for
_USUAL_POWER, _USUAL_SIZE_PARAMETER, _USUAL_VOLUME_RATIO = 11_185e3, 0.254, 10.0


class Equipment(NamedTuple):
    """One piece of equipment. A component of `study.components` may have several."""

    component: str  # its table under [cost], and its column in the results
    sizes: Mapping[str, Reading]  # by the quantities that its component lists
    pressure: Reading = lambda designs, results: 0.0
    pieces: Reading | None = None  # how many equal ones share its size
    needed_pieces: Reading | None = None  # the same before rounding up, which has no steps
    group: Group = Group.MODULE


def equipment(settings: Settings) -> Iterator[Equipment]:
    """The pieces that the estimate prices. A motor counts where its machine does."""
    parts, priced, group = equipment_of(settings), priced_groups(settings), Group.MODULE
    for piece in _machines_and_exchangers(settings):
        group = group if piece.component == "motors" else parts[piece.component].group
        if group in priced:
            yield piece._replace(group=group)
    for name, part in parts_of(settings).items():
        if name not in parts:
            for sizes in _sizes_of_works(settings, name):
                yield Equipment(name, sizes, group=part.group)


def _sizes_of_works(settings: Settings, name: str) -> list[dict[str, Reading]]:
    """Return the sizes of an item that the market model prices besides equipment, for each of its pieces."""
    if name in ("heat_capture", "liquid_capture"):
        is_of_gas = name == "heat_capture" and works_on_gas(settings)
        own = (index for index, each in enumerate(settings.source) if is_gas(each) == is_of_gas)
        return [_sizes_of_a_capture(settings, index) for index in own]
    heat = "heat_rejected" if name == "cooling_water" else "heat_input"
    return [
        {
            "power": _rated_power if name == "electrical_connection" else _gross_power,
            "duty": lambda _, results: results[heat],
            "mass": fluid_charge,
        }
    ]


def _sizes_of_a_capture(settings: Settings, index: int) -> dict[str, Reading]:
    """Return the sizes of one source's ducts or pipes."""
    rows = [place.row for place in settings.units.values() if place.source == index]

    def duty(_: Records, results: Records) -> Any:
        return (
            sum(results["exchangers"]["duty"][:, row] for row in rows)
            if rows
            else results["heat_input"]
        )

    return {
        "duty": duty,
        "volume_flow": lambda _, results: results["sources"]["volume_flow"][:, index],
    }


def _machines_and_exchangers(settings: Settings) -> Iterator[Equipment]:
    """Yield the plant's exchangers and machines. Each motor follows its machine."""
    pressures = _pressures(settings)
    layout = settings.layout
    for table in settings.exchangers:
        outside = pressures.get(settings.circuit_faced_by(table), 0.0)
        for place in settings.units.values():
            if place.table == table:
                yield from _exchanger(settings, place, outside)
    yield from map(_feed_heater, layout.parts_of(Vessel))
    for turbine in layout.parts_of(Turbine):
        yield _turbine(settings, turbine.slot)
    yield Equipment("generator", {"power": _rated_power})
    for pump in layout.parts_of(Pump):
        yield from _feed_pump(pump)
    for circuit, kind in movers_of(settings).items():
        yield from _mover(settings, circuit, kind, pressures[circuit])
    if "cooling_tower" in settings.parts:
        yield Equipment(
            "cooling_tower", {"duty": lambda _, results: results["tower"]["rated_duty"]}
        )
    if settings.heat_sale:
        highest = max(pressures[name] for name in settings.circuits)
        yield Equipment(
            "heat_sale",
            {"area": lambda _, results: results["sale"]["area"]},
            lambda _, results: highest,
        )
    if settings.dump_cooler:
        yield Equipment("dump_cooler", {"area": dump_cooler.area})
        sizes = {"power": dump_cooler.fan_power, "volume_flow": dump_cooler.air_volume_flow}
        yield Equipment("dump_cooler_fan", sizes)
        yield Equipment("motors", {"power": dump_cooler.fan_power})


def _pressures(settings: Settings) -> dict[str, float]:
    """That of each circuit."""
    pressures = {
        name: pressure_of(settings.source[index]) for name, index in settings.circuits.items()
    }
    closed = {"loop": settings.loop, "coolant": settings.cooling}
    pressures |= {name: each.pressure.si for name, each in closed.items() if each and each.pressure}
    return pressures | {"sink": pressure_of(settings.sink)}


def _exchanger(settings: Settings, place: Place, secondary_pressure: float) -> Iterator[Equipment]:
    def sized(results: Records) -> Records:
        return results["exchangers"][:, place.row]

    def pressure(_: Records, results: Records) -> Any:
        return np.maximum(sized(results)["inlet_pressure"], secondary_pressure)

    def area(_: Records, results: Records) -> Any:
        return sized(results)["area"]

    def area_of(zone: int) -> Reading:
        return lambda _, results: sized(results)["zone_area"][:, zone]

    def pieces(_: Records, results: Records) -> Any:
        return results["outlines"]["pieces"][:, place.row]

    def needed_pieces(_: Records, results: Records) -> Any:
        return results["outlines"]["needed_pieces"][:, place.row]

    table = place.table
    counts = (pieces, needed_pieces) if settings.exchangers[table].has_kind else (None, None)
    component = getattr(settings.cost, settings.table_of(table))
    if component and component.by_zone:
        yield from (
            Equipment(table, {"area": area_of(zone)}, pressure, *counts) for zone in range(ZONES)
        )
    else:
        yield Equipment(table, {"area": area}, pressure, *counts)


def _power_of(machine: int) -> Reading:
    return lambda _, results: results["machines"]["power"][:, machine]


def _turbine(settings: Settings, index: int) -> Equipment:
    def last_stage(designs: Records, results: Records) -> Any:
        """Return the size parameter of the last stage, with equal drops of enthalpy in all stages."""
        whole = results["machines"]["size_parameter"][:, index]
        return whole * np.sqrt(np.sqrt(results["machines"]["stages"][:, index]))

    def power(designs: Records, results: Records) -> Any:
        return results["machines"]["power"][:, index] * _uprating(designs)

    def machines(_: Records, results: Records) -> Any:
        return results["machines"]["in_parallel"][:, index]

    def needed_machines(designs: Records, results: Records) -> Any:
        machine = results["machines"][:, index]
        largest = designs["cycle"]["kinds"]["max_power"][np.arange(len(designs)), machine["kind"]]
        return machine["power"] / largest

    def equivalent_power(designs: Records, results: Records) -> Any:
        """Return the power, raised for a large frame and for the stages that the volume ratio needs."""
        machine = results["machines"][:, index]
        size = machine["size_parameter"] / _USUAL_SIZE_PARAMETER
        frame = _USUAL_POWER * size * size / machine["power"]
        stages = np.sqrt(machine["volume_ratio"] / _USUAL_VOLUME_RATIO)
        return power(designs, results) * np.sqrt(np.sqrt(frame / _uprating(designs) * stages))

    sizes = {
        "power": power,
        "last_stage_size_parameter": last_stage,
        "equivalent_power": equivalent_power,
    }
    if not settings.expanders:
        return Equipment("turbine", sizes)
    return Equipment("turbine", sizes, pieces=machines, needed_pieces=needed_machines)


def _uprating(designs: Records) -> Any:
    """A plant that is to run far above its design's power is priced as a larger one."""
    return np.maximum(designs["operation"]["generator_rating"] / _USUAL_OVERLOAD, 1.0)


def _gross_power(designs: Records, results: Records) -> Any:
    return results["gross_power"] * _uprating(designs)


def _rated_power(designs: Records, results: Records) -> Any:
    """A generator without a limit is priced for the design."""
    return results["gross_power"] * np.maximum(designs["operation"]["generator_rating"], 1.0)


def _feed_heater(vessel: Vessel) -> Equipment:
    def pressure(_: Records, results: Records) -> Any:
        return results["states"]["pressure"][:, vessel.outlets[0]]

    return Equipment(
        "feed_heater", {"mass": lambda _, results: shell_mass(vessel, results)}, pressure
    )


def _feed_pump(pump: Pump) -> Iterator[Equipment]:
    index = pump.slot

    def size(_: Records, results: Records) -> Any:
        inlet, outlet = results["states"][:, pump.inlet], results["states"][:, pump.outlet]
        flow = results["machines"]["flow"][:, index]
        return _pump_size(flow, flow / inlet["density"], outlet["pressure"] - inlet["pressure"])

    def pressure(_: Records, results: Records) -> Any:
        return results["states"]["pressure"][:, pump.outlet]

    yield Equipment("pump", {"power": _power_of(index), "pump_size": size}, pressure)
    yield Equipment("motors", {"power": _power_of(index)})


def _fans(settings: Settings, circuit: str) -> Reading | None:
    """How many an air cooler has."""
    table = "cooler" if settings.cooler else "condenser"
    if circuit != "sink" or settings.exchangers[table].kind != "air_cooler":
        return None
    return lambda _, results: results["outlines"]["fans"][:, records.UNITS[table].row]


def _mover(settings: Settings, stream: str, kind: str, pressure: float) -> Iterator[Equipment]:
    """The pump or fan of a circuit, and its motor."""
    count, index = _fans(settings, stream), settings.circuits.get(stream)

    def circuit_of(results: Records) -> Records:
        return results[stream] if index is None else results["sources"][:, index]

    def power(_: Records, results: Records) -> Any:
        return circuit_of(results)["power"]

    def volume_flow(_: Records, results: Records) -> Any:
        return np.where(circuit_of(results)["power"] > 0, circuit_of(results)["volume_flow"], 0.0)

    def rise(designs: Records, results: Records) -> Any:
        circuit = circuit_of(results)
        return circuit["power"] * circuit["efficiency"] / circuit["volume_flow"]

    def size(designs: Records, results: Records) -> Any:
        circuit = circuit_of(results)
        return _pump_size(circuit["flow"], circuit["volume_flow"], rise(designs, results))

    def rated_pressure(designs: Records, results: Records) -> Any:
        """A fan is rated by what it adds."""
        return ATMOSPHERE + rise(designs, results) if kind == "fan" else pressure

    sizes = {"power": power, "volume_flow": volume_flow, "pump_size": size}
    yield Equipment(component_of(stream, kind), sizes, rated_pressure, count)
    yield Equipment("motors", {"power": power}, pieces=count)


def _pump_size(flow: Any, volume_flow: Any, rise: Any) -> Any:
    """Volume flow × √head."""
    return volume_flow * np.sqrt(rise * volume_flow / (flow * GRAVITY))
