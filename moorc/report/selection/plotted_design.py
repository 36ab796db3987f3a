"""The one design that a plot is about."""

import functools
from typing import Any

import pandas as pd

from moorc.analysis.designs import at_its_site, case_of, fixed_design, row_of
from moorc.campaign.results import Results
from moorc.cycles.records import TABLES
from moorc.errors import InfeasibleError, InputError
from moorc.files.hints import hint
from moorc.files.spelling import plain
from moorc.fluids.secondary_fluids import in_words
from moorc.kernels.records import Floats
from moorc.plant.model import blocked_by
from moorc.process.process import Process
from moorc.process.profiles import Profiles
from moorc.process.sized_plant import SizedPlant
from moorc.report.display.style import GREY, LOOKS, REST
from moorc.report.selection.comparison import Comparison
from moorc.study.expansion import Case
from moorc.study.study import Study, one_case
from moorc.units import AREA, CELSIUS, COEFFICIENT, ENTROPY, HEAT

_QUANTITIES = {
    **dict.fromkeys(("heat", "own_heat"), HEAT),
    **dict.fromkeys(("temperature", "secondary_temperature"), CELSIUS),
    **dict.fromkeys(("overall", "coefficient", "secondary_coefficient"), COEFFICIENT),
    **dict.fromkeys(("area", "edge"), AREA),
    "entropy": ENTROPY,
}


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        **{name: each.shown(table[name]) for name, each in _QUANTITIES.items() if name in table}
    )


class ShownProfiles(Profiles):
    def along(self, name: str) -> pd.DataFrame:
        return _shown(super().along(name))

    def films(self, name: str) -> pd.DataFrame:
        return _shown(super().films(name))

    def tower_air(self) -> tuple[Floats, Floats]:
        heats, wet_bulbs = super().tower_air()
        return HEAT.shown(heats), CELSIUS.shown(wet_bulbs)

    def source(self) -> tuple[Floats, Floats]:
        heats, temperatures = super().source()
        return HEAT.shown(heats), CELSIUS.shown(temperatures)

    def dome(self) -> tuple[Floats, Floats]:
        entropies, temperatures = super().dome()
        return ENTROPY.shown(entropies), CELSIUS.shown(temperatures)

    def steps(self) -> list[tuple[Floats, Floats]]:
        return [
            (ENTROPY.shown(entropies), CELSIUS.shown(temperatures))
            for entropies, temperatures in super().steps()
        ]


class PlottedDesign:
    """A design of a run (by default that of highest NPV), or a study that fixes every value."""

    def __init__(self, source: Results | Study, design: str | None) -> None:
        source = at_its_site(source, design) if isinstance(source, Results) else source
        self._source, self.colour = source, LOOKS[0].colour
        if isinstance(source, Results):
            self.row: dict[str, Any] = row_of(source, design)
            look = Comparison(source).looks[self.row["fluid"]]
            self.colour = GREY if look == REST else look.colour
            self.name = self.row["design"]
            return
        self.row, self.name = fixed_design(source, design), source.name
        if "states" not in self.row:
            raise InfeasibleError(
                f"{source.internal.origin}: the design is {blocked_by(self.row['violations'])}."
            )
        self.name += "" if self.row["feasible"] else " (infeasible)"

    @functools.cached_property
    def case(self) -> Case:
        source = self._source
        return case_of(source, self.row) if isinstance(source, Results) else one_case(source)

    @functools.cached_property
    def plant(self) -> SizedPlant:
        return SizedPlant(self.case, self.row)

    @functools.cached_property
    def profiles(self) -> ShownProfiles:
        return ShownProfiles(self.plant)

    @functools.cached_property
    def process(self) -> Process:
        return Process(self.plant, self.row["fluid"])

    def unit(self, name: str) -> str:
        """Find a unit of the design by name. If a pressure level has no flow, the other stands for it."""
        present = self.profiles.units
        found = [each for each in present if plain(name) == each]
        found += [each for each in present if plain(name) == present[each].table]
        found += [
            each
            for each in present
            if plain(name) == self.case.settings.table_of(present[each].table)
        ]
        if not found:
            raise InputError(f'{self.name} has no "{name}". {hint(name, present)}')
        return found[0]

    def service(self, name: str) -> str:
        """The table that holds a unit's pinch. Several sources have one."""
        if plain(name) in self.profiles.exchangers.values():
            return plain(name)
        return TABLES[self.profiles.units[self.unit(name)].exchanger]

    def streams(self, service: str) -> tuple[str, str]:
        """What flows on each side."""
        settings, fluid = self.case.settings, self.row["fluid"]
        loop = f"Loop, {in_words(settings.loop.fluid or '')}" if settings.loop else ""
        coolant = ""
        if settings.cooling and "cooling" in settings.parts:
            coolant = (
                f"Coolant, {in_words(settings.cooling.fluid)}"
                if settings.cooling.fluid
                else "Cooling water"
            )
        sink = "Heat sold" if settings.sink.sold else "Air" if coolant else "Sink"
        return {
            "evaporator": (fluid, loop or self.sources),
            "condenser": (fluid, coolant or sink),
            "recuperator": (f"{fluid}, liquid", "Turbine exhaust"),
            "heater": (loop, self.sources),
            "cooler": (coolant, sink),
        }[service]

    @property
    def sources(self) -> str:
        names = [source.name for source in self.case.settings.source]
        return f"Source: {', '.join(filter(None, names))}" if all(names) else "Source"
