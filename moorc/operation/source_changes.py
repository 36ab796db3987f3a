"""A source as it will be after some years, or as it may turn out."""

from typing import NamedTuple

import numpy as np

from moorc import units
from moorc.appraisal.draws import unbounded_draws
from moorc.appraisal.figures import CHANCES
from moorc.operation.conditions import GivenConditions
from moorc.operation.representative import FLOW_EXPONENT, SPAN_EXPONENT
from moorc.study.schema import Settings

_DRAWS, _NEIGHBOURS = 200_000, 500  # on either side of a percentile
_COLDEST_SOURCE = units.CELSIUS.to_si(8.0)  # water still boils above 0.01 bar


class SourceChange(NamedTuple):
    warming: tuple[float, ...]  # of each source, in K
    flow: float = 1.0  # a factor

    def applied(self, given: GivenConditions, settings: Settings) -> GivenConditions:
        """To conditions that have every source's temperature."""
        for name, warming in zip(settings.source_names, self.warming, strict=True):
            if warming:
                temperatures = given.by_key[f"{name}.temperature"].values + warming
                given = given.with_values(
                    f"{name}.temperature", temperatures.clip(min=_COLDEST_SOURCE), units.CELSIUS
                )
        if self.flow == 1:
            return given
        if own := given.by_key.get("source.flow"):
            scaled = own._replace(values=own.values * self.flow)
            return given._replace(by_key=given.by_key | {"source.flow": scaled})
        return given.with_values("source.flow", np.full(given.count, self.flow), units.PERCENT)


def after_years(settings: Settings, age: int) -> SourceChange:
    return SourceChange(
        tuple(-age * each.decline.low if each.decline else 0.0 for each in settings.source)
    )


def by_chance(settings: Settings) -> dict[int, SourceChange]:
    """For each of `CHANCES`, the usual source among those that give about that percentile of power."""
    assert settings.uncertainty
    spreads, (source,) = settings.uncertainty.source, settings.source
    warming, flow = np.zeros(_DRAWS), np.ones(_DRAWS)
    if spreads.temperature:
        drawn = unbounded_draws("temperature", spreads.temperature.distribution, _DRAWS, 1)
        warming = units.CELSIUS.to_si(drawn) - settings.hottest
    if spreads.flow:
        stated = source.flow.low if source.flow and spreads.flow.unit != units.PERCENT else 100.0
        flow = unbounded_draws("flow", spreads.flow.distribution, _DRAWS, 1).clip(min=0.0) / stated
    span = (settings.hottest + warming - settings.coldest).clip(min=0.0)
    order, changes = (span**SPAN_EXPONENT * flow**FLOW_EXPONENT).argsort(kind="stable"), {}
    for chance in CHANCES:
        middle = _DRAWS * chance // 100
        near = order[middle - _NEIGHBOURS : middle + _NEIGHBOURS]
        changes[chance] = SourceChange((float(warming[near].mean()),), float(flow[near].mean()))
    return changes
