"""Every piece of a plant, with its tag and its name."""

import collections
from collections.abc import Iterator
from typing import NamedTuple

from moorc.cycles import records
from moorc.plant.sized_plant import SizedPlant
from moorc.process.circuits import COOLANT, LIQUID_SOURCE, LOOP, SINK, SOURCE
from moorc.process.exchangers import Service
from moorc.study.components import has_fan
from moorc.units import KILOWATT

EXCHANGER, TURBINE, GENERATOR, PUMP, FAN, TOWER = LETTERS = ("E", "T", "G", "P", "F", "CT")
_HIGH, _LOW = "HP ", "LP "
# Each unit's level, which is named only in a plant with two, and its name.
UNIT_NAMES = {
    "evaporator": (_HIGH, "evaporator"),
    "preheater": (_HIGH, "preheater"),
    "superheater": (_HIGH, "superheater"),
    "low_superheater": (_LOW, "superheater"),
    "liquid_exchanger": (_HIGH, "liquid exchanger"),
    "low_evaporator": (_LOW, "evaporator"),
    "low_level_preheater": (_LOW, "preheater"),
    "low_liquid_exchanger": (_LOW, "liquid exchanger"),
    "low_preheater": ("", "common preheater"),
    "common_preheater": ("", "common preheater"),
    "low_liquid_preheater": ("", "liquid preheater"),
    "condenser": ("", "condenser"),
    "recuperator": (_HIGH, "recuperator"),
    "low_recuperator": (_LOW, "recuperator"),
    "heater": ("", "loop heater"),
    "liquid_heater": ("", "liquid loop heater"),
    "cooler": ("", "dry cooler"),
}
_MOVED = {
    SOURCE: "source",
    LIQUID_SOURCE: "liquid source",
    LOOP: "loop",
    COOLANT: "coolant",
    SINK: "sink",
}


class Item(NamedTuple):
    key: str  # a unit, a machine or a circuit, as the kernels name them
    letter: str
    name: str
    amount: float  # its duty or its power
    tag: str = ""

    @property
    def has_duty(self) -> bool:
        return self.letter in (EXCHANGER, TOWER)


def equipment_of(plant: SizedPlant, services: dict[str, Service]) -> dict[str, Item]:
    found = [*_exchangers(plant, services), *_machines(plant), *_movers(plant)]
    counts, items = collections.Counter[str](), {}
    for item in sorted(found, key=lambda each: LETTERS.index(each.letter)):
        counts[item.letter] += 1
        items[item.key] = item._replace(
            name=item.name[0].upper() + item.name[1:],
            amount=float(item.amount),
            tag=f"{item.letter}-{counts[item.letter]}",
        )
    return items


def _exchangers(plant: SizedPlant, services: dict[str, Service]) -> Iterator[Item]:
    result = plant.result
    has_levels = plant.high_flow > 0 and plant.low_flow > 0
    for key, service in services.items():
        level, name = UNIT_NAMES[key]
        if key == "evaporator" and plant.design.cycle.layout == records.TRANSCRITICAL:
            name = "vapour generator"
        is_common = key == "recuperator" and "low_recuperator" not in services
        yield Item(
            key, EXCHANGER, level + name if has_levels and not is_common else name, service.duty
        )
    if plant.settings.heat_sale:
        yield Item("heat_sale", EXCHANGER, "heat sale", KILOWATT.from_si(result.sale.duty))
    if plant.settings.dump_cooler:
        yield Item("dump_cooler", EXCHANGER, "dump cooler", KILOWATT.from_si(result.heat_rejected))
    if plant.settings.cooling_type == "cooling_tower":
        yield Item("cooling_tower", TOWER, "cooling tower", KILOWATT.from_si(result.heat_rejected))


def _machines(plant: SizedPlant) -> Iterator[Item]:
    has_levels = len(plant.machines) == len(records.MACHINES)
    for key, machine in plant.machines.items():
        letter, name, level = PUMP, "feed pump", _LOW if key.startswith("low") else _HIGH
        if key.endswith("turbine"):
            kind = records.EXPANDERS[machine.kind] if plant.settings.expanders else ""
            letter, name = TURBINE, "expander" if kind in ("scroll", "screw") else "turbine"
        power = KILOWATT.from_si(machine.power)
        yield Item(key, letter, level + name if has_levels else name, power)
    yield Item("generator", GENERATOR, "generator", KILOWATT.from_si(plant.result.gross_power))


def _movers(plant: SizedPlant) -> Iterator[Item]:
    for circuit, name in _MOVED.items():
        if power := KILOWATT.from_si(plant.result[circuit].power):
            if has_fan(plant.settings, circuit):
                yield Item(circuit, FAN, "air fans" if circuit == SINK else "source fan", power)
            else:
                yield Item(circuit, PUMP, f"{name} pump", power)
