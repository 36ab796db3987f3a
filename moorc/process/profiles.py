"""One design along its exchangers, as plots need it. Units are those of the results."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.cycles import records
from moorc.cycles.topology import Junction
from moorc.cycles.workspace import Workspace
from moorc.exchangers.profile import enthalpy_along, pressure_at, secondary_heat_at
from moorc.fluids.phases import PHASE_NAMES
from moorc.fluids.tables import table as tables
from moorc.fluids.tables.moist_air import AIR_ENTHALPY, saturated_air, temperature_of_saturated_air
from moorc.fluids.tables.stream import piece_value
from moorc.fluids.tables.table import ENTROPY, TEMPERATURE, isobar_at, value_at
from moorc.kernels.records import Floats
from moorc.plant.exchanger_warnings import segments_of
from moorc.process.sized_plant import SizedPlant
from moorc.units import CELSIUS, KILOWATT

_POINTS_IN_A_STRETCH = 25
_SEGMENTS = 5  # more than performance needs, so that a curve of coefficients is smooth


class Pinch(NamedTuple):
    heat: float
    temperature: float
    secondary_temperature: float


class Profiles:
    def __init__(self, plant: SizedPlant) -> None:
        self._model, self._points, self._sides = plant.model, plant.points, plant.sides
        self._design, self._result, self._space = plant.design, plant.result, plant.space
        self._table, self.units = plant.table, plant.units
        self._plant, self._slots = plant, plant.layout.exchangers
        built = {place.exchanger for place in self.units.values()}
        # Each with the study's table that describes it.
        self.exchangers = {
            name: records.TABLES[slot] for name, slot in self._slots.items() if slot in built
        }

    def along(self, name: str) -> pd.DataFrame:
        """Return an exchanger's temperatures against heat, from the working fluid's outlet.

        `heat` is what the whole secondary stream has exchanged.
        """
        exchanger = self._space["exchangers"][self._slots[name]]
        rows = [
            (number, *self._at(name, exchanger, stretch, position))
            for number, stretch in enumerate(
                exchanger.memory.stretches[: exchanger.memory.stretch_count]
            )
            for position in np.unique(
                [*np.linspace(stretch.start, stretch.end, _POINTS_IN_A_STRETCH), stretch.tightest]
            )
        ]
        names = ["stretch", "heat", "temperature", "secondary_temperature", "entropy", "own_heat"]
        return pd.DataFrame(rows, columns=names)

    def _at(self, name: str, exchanger: Any, stretch: Any, position: float) -> list[float]:
        table, stream, flow = self._sides(self.exchangers[name])
        isobar = isobar_at(table, pressure_at(exchanger, position))
        enthalpy = enthalpy_along(exchanger, position)
        temperature = value_at(table, isobar, enthalpy, TEMPERATURE)
        heat = secondary_heat_at(exchanger, table, stretch, position, temperature)
        secondary = piece_value(stream["pieces"][stretch.piece], heat, TEMPERATURE)
        return [
            KILOWATT.from_si(heat * flow),
            CELSIUS.from_si(temperature),
            CELSIUS.from_si(secondary),
            value_at(table, isobar, enthalpy, ENTROPY) / 1e3,
            KILOWATT.from_si(
                exchanger.results.flow * abs(exchanger.service.outlet_enthalpy - enthalpy)
            ),
        ]

    def tower_air(self) -> tuple[Floats, Floats]:
        """The heat that it has taken, and its wet bulb."""
        air, result = self._model.air[0], self._result
        heats = np.linspace(0, result.heat_rejected, _POINTS_IN_A_STRETCH)
        enthalpies = (
            saturated_air(air, self._design.sink.wet_bulb, AIR_ENTHALPY) + heats / result.sink.flow
        )
        wet_bulbs = np.array([temperature_of_saturated_air(air, each) for each in enthalpies])
        return KILOWATT.from_si(heats), CELSIUS.from_si(wet_bulbs)

    def of_table(self, table: str) -> dict[str, pd.DataFrame]:
        """`along` for all exchangers that face one stream."""
        return {name: self.along(name) for name, own in self.exchangers.items() if own == table}

    def pinch(self, table: str) -> Pinch:
        points = pd.concat(self.of_table(table).values(), ignore_index=True)
        tightest = (points["secondary_temperature"] - points["temperature"]).abs().idxmin()
        return Pinch(*points.loc[tightest, list(Pinch._fields)])

    def source(self) -> tuple[Floats, Floats]:
        """Heat given and temperature, for as far as the sources may be cooled."""
        stream = self._model.source[0]
        heat, temperature = np.array(
            [
                (heat, piece_value(piece, heat, TEMPERATURE))
                for piece in stream["pieces"][: stream["count"]]
                for heat in np.linspace(piece.start, piece.end, _POINTS_IN_A_STRETCH)
            ]
        ).T
        return KILOWATT.from_si(heat * self._result.source.flow), CELSIUS.from_si(temperature)

    def dome(self) -> tuple[Floats, Floats]:
        """Entropy and temperature, up the bubble line and down the dew line."""
        table = self._table
        distances = np.linspace(table.farthest_below, table.nearest_below, 80)
        isobars = [
            isobar_at(table, each) for each in table.critical_pressure * np.exp(-(distances**2))
        ]
        entropy, temperature = np.array(
            [
                [
                    tables.saturated_value(table, isobar, half, column)
                    for column in (ENTROPY, TEMPERATURE)
                ]
                for half, order in ((tables.LIQUID_HALF, 1), (tables.VAPOUR_HALF, -1))
                for isobar in isobars[::order]
            ]
        ).T
        if table.has_glide:  # its table ends well below the top
            temperature = np.insert(temperature, len(isobars), np.nan)
            entropy = np.insert(entropy, len(isobars), np.nan)
        return entropy / 1e3, CELSIUS.from_si(temperature)

    def steps(self) -> list[tuple[Floats, Floats]]:
        """Entropy and temperature through what `along` lacks: machines, junctions and the cooled exhaust."""
        states, plant = self._result["states"], self._plant
        ends = [states[[each.inlet, each.outlet]] for each in plant.machines.values()]
        steps = [(each["entropy"], each["temperature"]) for each in ends]
        for part in plant.layout.parts_of(Junction):
            steps += (
                self._cooled(inlet, part.outlets[0])
                for inlet in part.inlets
                if plant.flow_at(inlet)
            )
        steps.append(self._cooled(records.EXHAUST, records.CONDENSER_INLET))
        return [(entropy / 1e3, CELSIUS.from_si(temperature)) for entropy, temperature in steps]

    def _cooled(self, start: int, end: int) -> tuple[Floats, Floats]:
        """The way between two states of nearly one pressure, with its corner at the dew point."""
        table, ends = self._table, np.sort(self._result["states"][[start, end]], order="enthalpy")
        least, most = ends["enthalpy"]
        dew_point = np.clip(isobar_at(table, ends["pressure"][0]).dew_enthalpy, least, most)
        enthalpies = np.unique([*np.linspace(least, most, _POINTS_IN_A_STRETCH), dew_point])
        pressures = np.interp(enthalpies, ends["enthalpy"], ends["pressure"])
        entropy, temperature = np.array(
            [
                [
                    value_at(table, isobar_at(table, pressure), enthalpy, column)
                    for column in (ENTROPY, TEMPERATURE)
                ]
                for pressure, enthalpy in zip(pressures, enthalpies, strict=True)
            ]
        ).T
        return entropy, temperature

    def films(self, name: str) -> pd.DataFrame:
        """Coefficients in W/m²K by `area` from the working fluid's inlet, and `edge` of each share."""
        spaces, place = Workspace.zeros(), self.units[name]
        index = place.exchanger
        finer = self._model.evaluate(self._points, spaces, least_segments=_SEGMENTS)
        is_built = finer.outcome.results[0]["exchangers"][place.row]["area"]
        exchanger = (spaces[0] if is_built else self._space)["exchangers"][index]
        unit = exchanger.units[place.slot]
        segments = segments_of(exchanger, unit)[::-1]
        nodes = segments["nodes"][:, unit.branch, ::-1].ravel()
        films = pd.DataFrame(
            {key: nodes[key] for key in ("overall", "coefficient", "secondary_coefficient")}
        )
        films["coefficient"] /= unit.channels.side["area_ratio"]
        films["secondary_coefficient"] /= unit.channels.secondary_side["area_ratio"]
        if unit.request["u"].any():
            films = films[["overall"]]
        inside = self._sides(records.TABLES[index])[0]
        is_supercritical = exchanger.service.outlet_pressure > inside.critical_pressure
        phases = np.repeat(segments["phase"], len(nodes) // len(segments))
        return films.assign(
            area=nodes["area"].cumsum() - nodes["area"] / 2,
            edge=nodes["area"].cumsum(),
            phase="supercritical" if is_supercritical else np.array(PHASE_NAMES)[phases],
        )
