"""All that a flow sheet and a heat and mass balance hold."""

from typing import NamedTuple

from moorc.process.circuits import SINK, fluid_in, working_fluid_words
from moorc.process.equipment import FAN, PUMP, VESSEL, Item, equipment_of
from moorc.process.exchangers import services_of
from moorc.process.sized_plant import SizedPlant
from moorc.process.streams import Stream, cycle_streams, site_streams
from moorc.study.components import has_fan
from moorc.units import KILOWATT


class Balance(NamedTuple):
    """An energy balance, in kW. What comes in adds up to what goes out."""

    name: str
    entering: dict[str, float]
    leaving: dict[str, float]


class Peaks(NamedTuple):
    """How far a plant's year takes it above its design point."""

    evaporation_pressure: float = 0.0
    condensation_pressure: float = 0.0
    source_temperature: float = 0.0


class Process:
    def __init__(self, plant: SizedPlant, working_fluid: str, peaks: Peaks | None = None) -> None:
        self.plant, self.peaks = plant, peaks or Peaks()
        self._working_fluid = working_fluid_words(plant, working_fluid)
        self.services = services_of(plant)
        self.equipment = equipment_of(plant, self.services)
        streams = (*cycle_streams(plant, self.services), *site_streams(plant, self.services))
        self.streams = [each._replace(number=number) for number, each in enumerate(streams, 1)]

    def fluid_in(self, circuit: str) -> str:
        return fluid_in(self.plant.settings, circuit, self._working_fluid)

    def streams_at(self, *keys: str) -> list[Stream]:
        return [each for each in self.streams if each.key in keys]

    def table_of(self, item: Item) -> str:
        """Return the study's table, or the component of `[cost]`, to which a piece of equipment belongs."""
        if item.key in self.services:
            return self.services[item.key].place.table
        if item.key in self.plant.machines:
            return "pump" if item.letter == PUMP else "turbine"
        return "feed_heater" if item.letter == VESSEL else item.key

    def area_of(self, key: str) -> float | None:
        """Return an exchanger's area; None for other equipment."""
        if key == "heat_sale":
            return float(self.plant.result.sale.area)
        if key == "dump_cooler":
            return float(self.plant.outcome["dump_cooler_area"][0])
        return float(self.services[key].unit.results.area) if key in self.services else None

    def has_induced_draught(self, circuit: str) -> bool:
        """Whether a circuit has a fan behind its exchangers, as a hot gas or a wet tower does."""
        if circuit == SINK:
            return self.plant.settings.cooling_type == "cooling_tower"
        return has_fan(self.plant.settings, circuit)

    @property
    def heat_balance(self) -> Balance:
        result, is_sold = self.plant.result, self.plant.settings.sink.sold
        entering = {
            "Heat from the source": result.heat_input + result.sale.duty,
            "Feed pumps": result.pump_power,
        }
        leaving = {
            "Shaft power": result.turbine_power,
            "Condenser heat, sold" if is_sold else "Heat rejected": result.heat_rejected,
            "Heat sold from the source": result.sale.duty,
        }
        return Balance("Heat balance", _in_kilowatts(entering), _in_kilowatts(leaving))

    @property
    def power_balance(self) -> Balance:
        result = self.plant.result
        movers = [each for each in self.equipment.values() if each.letter in (PUMP, FAN)]
        others = sum(each.amount for each in movers if each.key not in self.plant.machines)
        leaving = {
            "Generator loss": result.turbine_power - result.gross_power,
            "Feed pumps": result.pump_power,
            "Other pumps and fans": KILOWATT.to_si(others),
            "Back pressure": self.plant.outcome["back_pressure_loss"][0],
            "House load": result.house_load,
            "Net power": result.net_power,
        }
        entering = {"Shaft power": result.turbine_power}
        return Balance("Power balance", _in_kilowatts(entering), _in_kilowatts(leaving))


def _in_kilowatts(powers: dict[str, float]) -> dict[str, float]:
    return {name: float(KILOWATT.from_si(power)) for name, power in powers.items() if power}
