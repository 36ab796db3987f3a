"""One design, sized, with the solver's memory of every exchanger."""

from collections.abc import Mapping
from typing import Any

from moorc.cycles import records
from moorc.cycles.workspace import Workspace
from moorc.errors import InfeasibleError
from moorc.plant.infeasibility import explained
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
        self.units = [
            name
            for name, place in records.UNITS.items()
            if sized["area"][place.row] and self._counts(sized["flow"][place.row])
        ]
        self.machines = {
            name: machine
            for name, machine in zip(records.MACHINES, self.result["machines"], strict=True)
            if self._counts(machine["flow"])
        }
        # Of its pressure levels. With one level, all flow is high.
        self.high_flow = float(self.machines["turbine"].flow) if "turbine" in self.machines else 0.0
        self.low_flow = float(self.result.low_flow) if self._counts(self.result.low_flow) else 0.0

    def _counts(self, flow: float) -> bool:
        return bool(flow > _LEAST_SHARE * self.result["flow"])

    def sides(self, name: str) -> tuple[Any, Any, float]:
        """Of a study's table of exchangers: what is inside them, and the stream outside with its flow."""
        model, result, space = self.model, self.result, self.space
        source = (model.source[0], result.source.flow)
        sink = (model.sink_at(self.design["sink"]["temperature"])[0], result.sink.flow)
        hot = (space.loop, result.loop.flow) if result.loop.flow else source
        cold = (space.coolant, result.coolant.flow) if result.coolant.flow else sink
        return {
            "evaporator": (self.table, *hot),
            "condenser": (self.table, *cold),
            "recuperator": (self.table, space.exhaust, result.flow),
            "heater": (model.liquids[records.LOOP_LIQUID], *source),
            "cooler": (model.liquids[records.COOLANT], *sink),
        }[name]
