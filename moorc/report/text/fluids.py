"""What a report says of a design's fluid: its hazards, and the rules that may limit it."""

from collections.abc import Iterator

import pandas as pd

from moorc.appraisal.ranking import is_eligible
from moorc.fluids.catalogue import Entry, catalogue
from moorc.report.display.labels import amount, listed, money
from moorc.report.selection.comparison import Comparison
from moorc.report.text.money import counts_fire_protection
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import inlet_temperature, is_gas
from moorc.units import BAR, CELSIUS
from moorc.units.numerals import figure

_HIGH_GWP = 150  # above it, the EU's F-gas rules phase a fluid down
_LEAST_ODP = 0.001  # below it, regulations count a fluid as harmless to ozone
_LOW_GWP_HFCS = {"R41", "R152a", "R161"}  # in Annex I of those rules, like all HFCs
_HAZARDS = {"2L": "mildly flammable", "2": "flammable", "3": "highly flammable", "B": "toxic"}
_AMMONIA = (
    "Ammonia attacks copper and zinc, also in the water circuits, and can crack carbon steel that is not "
    "stress-relieved. It kills fish, and a large charge needs a permit."
)


def _entries(comparison: Comparison, label: str) -> list[Entry]:
    names = [label] if label in comparison.entries else label.split(" ")[0].split("/")
    return [comparison.entries[name] for name in names if name in comparison.entries]


def _is_toxic(entry: Entry) -> bool:
    return (entry.safety_class or "").startswith("B")


def fluid_caveats(settings: Settings, comparison: Comparison) -> Iterator[str]:
    design, rivals = comparison.choice, comparison.rivals
    counted = "What that costs is not counted."
    if counts_fire_protection(settings):
        counted = "Fire protection is counted, but no other precaution."
    if isinstance(design.get("groups"), str):
        yield "The fluid is a hydrocarbon, and so flammable."
    entries = _entries(comparison, design["fluid"])
    for entry in entries:
        yield from _hazards(entry, counted)
        yield from _harms(entry)
    if any(map(_is_toxic, entries)):
        toxic = [
            name
            for name in rivals["fluid"].unique()
            if any(map(_is_toxic, _entries(comparison, name)))
        ]
        yield (
            f"At {amount(design['evaporation_pressure_bar'], BAR)}, a leaking tube may let it into "
            "the source or the sink, and its relief valves need a safe outlet."
        ) + _best_among(
            comparison, ~rivals["fluid"].isin(toxic), "whose fluid is not classed as toxic"
        )
    gases = [inlet_temperature(each) for each in settings.source if is_gas(each)]
    if gases and not settings.loop and any(each.flammable != "no" for each in entries):
        has_loop = rivals.reindex(columns=["loop_flow_kg_s"])["loop_flow_kg_s"] > 0
        yield (
            f"The fluid is heated right in gas of {amount(max(gases), CELSIUS)}. A leak may ignite "
            "there, and a pump that trips lets the fluid overheat. So the coil needs a bypass damper "
            "and a fast drain, or else an oil loop."
        ) + _best_among(comparison, has_loop, "with a loop")


def _hazards(entry: Entry, counted: str) -> Iterator[str]:
    grade = entry.safety_class or ""
    if traits := [_HAZARDS[part] for part in (grade[:1], grade[1:]) if part in _HAZARDS]:
        yield f"{entry.name} is {listed(traits)} (class {grade}). {counted}"
    if not grade and entry.flammable != "no":
        verb = "is taken to be" if "flammable" in entry.unconfirmed else "is"
        yield f"{entry.name} {verb} flammable. {counted}"
    if not grade:
        yield f"{entry.name} has no ASHRAE safety class, so its toxicity is not rated here."
    if (freezing := CELSIUS.from_si(entry.freezing_temperature)) > 0:
        yield (
            f"{entry.name} freezes at {amount(freezing, CELSIUS, 2)}. A plant that stands in the cold "
            "needs trace heating."
        )
    if entry.name == "Ammonia":
        yield _AMMONIA


def _harms(entry: Entry) -> Iterator[str]:
    harms = []
    if (entry.gwp or 0) > _HIGH_GWP:
        harms.append(f"has a global warming potential of {entry.gwp:,.0f}")
    elif any(map(_is_an_f_gas, entry.components or [entry.name])):
        harms.append("falls under the EU's F-gas quota for HFCs")
    if (entry.odp or 0) > _LEAST_ODP:
        harms.append("depletes ozone")
    if entry.pfas:
        harms.append("is a PFAS")
    if harms:
        yield f"{entry.name} {listed(harms)}, so rules may limit its use."


def _is_an_f_gas(name: str) -> bool:
    return name in _LOW_GWP_HFCS or (
        name in catalogue() and (catalogue()[name].gwp or 0) > _HIGH_GWP
    )


def _best_among(comparison: Comparison, is_among: pd.Series, which: str) -> str:
    ranked = comparison.condition.ranked
    others = ranked[(is_among & is_eligible(comparison.rivals))[ranked.index]]
    if others.empty:
        return ""
    best = others.iloc[0]
    npv = money(best["npv"], comparison.scenario.currency or comparison.currency)
    return (
        f" The best design {which} is {best['design']}, with {figure(best['net_power_kW'])} kW "
        f"and an NPV of {npv} {comparison.in_its_scenario}."
    )
