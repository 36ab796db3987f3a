"""One design, sized, with the solver's memory of every exchanger."""

from collections.abc import Mapping
from typing import Any

from moorc.cycles import records
from moorc.cycles.topology import Heater, Junction, Part, Recuperator, Turbine
from moorc.cycles.workspace import Workspace
from moorc.errors import InfeasibleError
from moorc.fluids.secondary_fluids import WATER
from moorc.plant.diagnosis.infeasibility import explained
from moorc.plant.model import Model, blocked_by
from moorc.study.expansion import Case

_LEAST_SHARE = 1e-6  # of the flow. A level with less is only the solver's rounding


class SizedPlant:
    def __init__(self, case: Case, row: Mapping[str, Any]) -> None:
        self.model, self.settings = Model(case), case.settings
        self.points, spaces = self.model.points_of(row), Workspace.zeros()
        self.outcome = self.model.evaluate(self.points, spaces).outcome
        self.design, self.result = self.outcome.designs[0], self.outcome.results[0]
        if not self.result["complete"]:
            raise InfeasibleError(
                f"The design is {blocked_by(explained(self.model, self.points))}."
            )
        self.space, self.table = spaces[0], self.model.table[self.design["fluid"]]
        sized = self.result["exchangers"]
        self.layout = layout = self.settings.layout
        self.units = {
            name: place
            for name, place in self.settings.units.items()
            if sized["area"][place.row] and self._counts(sized["flow"][place.row])
        }
        machines = {
            name: self.result["machines"][part.slot] for name, part in layout.machines.items()
        }
        self.machines = {
            name: each for name, each in machines.items() if self._counts(each["flow"])
        }
        self.parts = list(filter(self._does_something, layout.every_part))

    def _does_something(self, part: Part) -> bool:
        if isinstance(part, Heater | Recuperator):
            return any(place.exchanger == part.slot for place in self.units.values())
        if isinstance(part, Junction):
            return sum(bool(self.flow_at(state)) for state in (*part.inlets, *part.outlets)) > 2
        return part.name in self.machines

    def flow_at(self, state: int) -> float:
        flow = float(self.layout.every_station[state].flow.of(self.result))
        return flow if self._counts(flow) else 0.0

    def worded(self, words: str) -> str:
        """Return a part's or a station's words, without "HP" or "LP" unless two turbines run."""
        has_levels = sum(isinstance(part, Turbine) for part in self.parts) > 1
        if self.settings.fluids == (WATER,):
            words = words.replace("feed heater", "deaerator")
        return words if has_levels else words.removeprefix("HP ").removeprefix("LP ")

    def _counts(self, flow: float) -> bool:
        return bool(flow > _LEAST_SHARE * self.result["flow"])

    def sides(self, name: str) -> tuple[Any, Any, float]:
        """Return, for a study's table of exchangers, the inner fluid's table, the outer stream and its flow."""
        model, result, space = self.model, self.result, self.space
        source = (model.source[0], result.source.flow)
        sink = (model.sink_at(self.design["sink"]["temperature"])[0], result.sink.flow)
        hot = (space.loop, result.loop.flow) if result.loop.flow else source
        cold = (space.coolant, result.coolant.flow) if result.coolant.flow else sink
        return {
            "evaporator": (self.table, *hot),
            "condenser": (self.table, *cold),
            "recuperator": (self.table, space.exhaust, self.flow_at(records.EXHAUST)),
            "heater": (model.liquids[records.LOOP_LIQUID], *source),
            "cooler": (model.liquids[records.COOLANT], *sink),
        }[name]
