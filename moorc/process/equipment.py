"""Every piece of a plant, with its tag and its name."""

import collections
from collections.abc import Iterator
from typing import NamedTuple

from moorc.cycles import records
from moorc.cycles.topology import Turbine, Vessel
from moorc.plant.kernel_inputs import circuit_in
from moorc.process.circuits import COOLANT, LOOP, SINK, source_in, source_words
from moorc.process.exchangers import Service
from moorc.process.sized_plant import SizedPlant
from moorc.study.components import has_fan
from moorc.units import KILOWATT

EXCHANGER, VESSEL, TURBINE, GENERATOR, PUMP, FAN, TOWER = LETTERS = (
    "E",
    "V",
    "T",
    "G",
    "P",
    "F",
    "CT",
)


class Item(NamedTuple):
    key: str  # a unit, a machine or a circuit, as its layout or the kernels name it
    letter: str
    name: str
    amount: float  # its duty or its power
    tag: str = ""

    @property
    def has_duty(self) -> bool:
        return self.letter in (EXCHANGER, VESSEL, TOWER)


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
    for key, service in services.items():
        yield Item(key, EXCHANGER, service.words, service.duty)
    for vessel in plant.layout.parts_of(Vessel):
        liquid, heated = result.states[[vessel.inlets[0], vessel.outlets[0]]]
        duty = plant.flow_at(vessel.inlets[0]) * (heated.enthalpy - liquid.enthalpy)
        yield Item(vessel.name, VESSEL, plant.worded(vessel.words), KILOWATT.from_si(duty))
    if plant.settings.heat_sale:
        yield Item("heat_sale", EXCHANGER, "heat sale", KILOWATT.from_si(result.sale.duty))
    if plant.settings.dump_cooler:
        yield Item("dump_cooler", EXCHANGER, "dump cooler", KILOWATT.from_si(result.heat_rejected))
    if plant.settings.cooling_type == "cooling_tower":
        yield Item("cooling_tower", TOWER, "cooling tower", KILOWATT.from_si(result.heat_rejected))


def _machines(plant: SizedPlant) -> Iterator[Item]:
    for key, machine in plant.machines.items():
        part = plant.layout.machines[key]
        words, power = plant.worded(part.words), KILOWATT.from_si(machine.power)
        if plant.settings.expanders and records.EXPANDERS[machine.kind] in ("scroll", "screw"):
            words = words.replace("turbine", "expander")
        yield Item(key, TURBINE if isinstance(part, Turbine) else PUMP, words, power)
    yield Item("generator", GENERATOR, "generator", KILOWATT.from_si(plant.result.gross_power))


def _movers(plant: SizedPlant) -> Iterator[Item]:
    settings = plant.settings
    for circuit in (*settings.circuits, LOOP, COOLANT, SINK):
        source = source_in(settings, circuit)
        power = KILOWATT.from_si(circuit_in(plant.result, settings, circuit).power)
        if power and not (source and source.back_pressure_loss):
            name = (
                source_words(settings, circuit) if circuit in settings.several_sources else circuit
            )
            if has_fan(settings, circuit):
                yield Item(circuit, FAN, "air fans" if circuit == SINK else f"{name} fan", power)
            else:
                yield Item(circuit, PUMP, f"{name} pump", power)
