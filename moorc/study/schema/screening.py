"""Choosing the candidate fluids for a source."""

import math
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field

from moorc.fluids.catalogue import Entry, catalogue, safety_class
from moorc.fluids.names import working_fluid
from moorc.study.schema.keys import Flag, KeyTable, Whole, key
from moorc.units import CELSIUS, KILOPASCAL, NUMBER
from moorc.units.quantities import Measure, Value

# Acutely toxic, unstable or controlled, whatever their other merits.
_HAZARDOUS = (
    "CarbonylSulfide",
    "Chlorine",
    "EthyleneOxide",
    "HeavyWater",
    "HydrogenChloride",
    "HydrogenSulfide",
    "NitrousOxide",
    "SulfurDioxide",
    "VinylChloride",
)
_ROOM_TO_CONDENSE = 15.0  # K, from the sink up to the critical point
AtLeastZero = Annotated[float, Field(strict=True, ge=0)]


class Screening(KeyTable):
    """What `fluids = "auto"` admits. The defaults follow Encabo Cáceres 2018."""

    max_gwp: AtLeastZero = key(2000, "Over 100 years. A fluid whose value is unknown stays in.")
    max_odp: AtLeastZero = key(0.001, "Likewise.")
    safety_classes: tuple[Annotated[str, BeforeValidator(safety_class)], ...] | None = key(
        None, "Of ASHRAE 34. If given, a fluid without a class is left out.", min_length=1
    )
    min_condensing_pressure: Annotated[Value, Measure(KILOPASCAL, at_least=0, variable=False)] = (
        key("1 kPa", "The vapour pressure at the sink's temperature.")
    )
    temperature_ratio: Annotated[Value, Measure(NUMBER, above=0)] = key(
        [0.8, 1.15], "Source temperature over critical temperature, both in K."
    )
    min_candidates: Whole = key(5, "If fewer have that ratio, the nearest others are added.", ge=0)
    only_orc_fluids: Flag | None = key(
        None, "If true, only those that are used or proposed for ORCs."
    )
    allow_flammable: Flag | None = key(None, "If false, none that burns, even mildly.")
    allow_pfas: Flag | None = key(None, "If false, none that is a PFAS.")
    allow_blends: Flag | None = key(None, "If true, the named blends too.")
    exclude: tuple[Annotated[str, BeforeValidator(working_fluid)], ...] = key(
        _HAZARDOUS, "Never chosen."
    )


class Verdict(NamedTuple):
    chosen: bool
    reason: str


def screen(screening: Screening, source: float, sink: float) -> dict[str, Verdict]:
    """The verdict on every fluid, for a source and a sink at these temperatures in K."""
    low, high = screening.temperature_ratio.low, screening.temperature_ratio.high
    verdicts, distances = {}, {}
    for name, entry in catalogue().items():
        ratio = source / entry.critical_temperature
        if objection := _objection(screening, entry, sink):
            verdicts[name] = Verdict(False, objection)
        elif low <= ratio <= high:
            unknown = [label for label in ("GWP", "ODP") if getattr(entry, label.lower()) is None]
            verdicts[name] = Verdict(True, f"{' and '.join(unknown)} unknown" if unknown else "")
        else:
            verdicts[name] = Verdict(False, f"source/Tc {ratio:.2f} is outside {low:g} to {high:g}")
            distances[name] = abs(math.log(ratio / min(max(ratio, low), high)))
    lacking = screening.min_candidates - sum(verdict.chosen for verdict in verdicts.values())
    for name in sorted(distances, key=distances.__getitem__)[: max(lacking, 0)]:
        verdicts[name] = Verdict(True, f"among the nearest, though {verdicts[name].reason}")
    return verdicts


def _objection(screening: Screening, entry: Entry, sink: float) -> str:
    if entry.critical_temperature < sink + _ROOM_TO_CONDENSE:
        return f"cannot condense: Tc is {CELSIUS.from_si(entry.critical_temperature):.0f} °C"
    if entry.is_blend and not screening.allow_blends:
        return "a blend: name it, or give screening.allow_blends = true"
    if screening.only_orc_fluids and not entry.orc_use:
        return f"not an ORC fluid: {entry.objection}"
    if screening.allow_flammable is False and entry.flammable != "no":
        return "flammable" if entry.flammable == "yes" else "mildly flammable"
    if screening.allow_pfas is False and entry.pfas:
        return "a PFAS"
    if entry.name in screening.exclude:
        return "listed in screening.exclude"
    if (entry.odp or 0) > screening.max_odp:
        return f"ODP {entry.odp:g} is above {screening.max_odp:g}"
    if (entry.gwp or 0) > screening.max_gwp:
        return f"GWP {entry.gwp:g} is above {screening.max_gwp:g}"
    if screening.safety_classes and entry.safety_class not in screening.safety_classes:
        return f"safety class is {entry.safety_class or 'unknown'}"
    pressure, least = (
        KILOPASCAL.from_si(entry.vapour_pressure(sink)),
        screening.min_condensing_pressure.low,
    )
    if pressure < least:
        return f"condenses at {pressure:.2g} kPa, below {least:g}"
    return ""
