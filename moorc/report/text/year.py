"""What a report says of a design's year, and of a source that declines or is uncertain."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from moorc.analysis.year import PlantYear
from moorc.appraisal.figures import share_at_age, share_by_chance, standstill_note
from moorc.appraisal.scenario import Scenario
from moorc.appraisal.wording import HOURS_NOTE
from moorc.report.display.entries import Entry, Note, Section, entry, of_result, plain, section
from moorc.report.display.labels import amount, cell_in_words, in_words
from moorc.study.expansion import Case
from moorc.study.schema.settings import Settings
from moorc.units import CELSIUS, PERCENT, Unit
from moorc.units.numerals import figure

_NOTICEABLE = 0.005
YEAR_NOTE = (
    "These figures are of all 8,760 hours. The search and the NPV rest on a few conditions that stand "
    "for them, so their yearly energy may differ a little."
)


def _per_cent(share: float) -> str:
    return f"{figure(100 * share)} %"


def year_words(
    settings: Settings, design: Mapping[str, Any], year: PlantYear | None
) -> Iterator[str]:
    if year:
        totals, capped = year.totals, year.totals["hours_at_limit"].get("generator", 0)
        words = (
            f"In its first year it gives {figure(design['yearly_energy_MWh'])} MWh, at an availability of "
            f"{_per_cent(totals['availability'])}. That is {_per_cent(design['capacity_factor'])} of what its "
            "design power would give all year."
        )
        if settings.sink.temperature.is_range:
            words += f" It is designed for air at {amount(design['sink_temperature_C'], CELSIUS)}."
        if capped:
            words += f" Its generator limits it in {capped:,} hours."
        if standing := sum(totals["hours_off"].values()):
            words += f" It stands still in {standing:,} hours."
        if abs(design["price_factor"] - 1) > _NOTICEABLE:
            words += f" It earns {_per_cent(design['price_factor'])} of the year's mean price."
        yield words
    if "decline" in settings.parts:
        later = _per_cent(design[share_at_age("energy", 20)])
        yield f"The source cools, so after 20 years it gives {later} of its first year's energy."
    if settings.uncertainty:
        low, high = (_per_cent(design[share_by_chance("energy", each)]) for each in (10, 90))
        yield (
            f"The source is uncertain: in four cases of five, the plant gives from {low} to {high} of "
            "the energy that the stated source would give. The NPV is that of the stated source."
        )


def year_caveats(
    case: Case, year: PlantYear | None, scenarios: Sequence[Scenario]
) -> Iterator[Note]:
    if not (year and case.series and case.settings.year):
        yield Note("The plant is modelled steady, at its design point.")
        return
    for warning in year.totals["warnings"]:
        yield Note(f"Serious, in some hours: {cell_in_words(warning)}.")
    yield from (Note(hint=each) for each in case.series.notes)
    if note := standstill_note(pd.DataFrame([year.built.row])):
        yield Note(note)
    estimated, exact = year.built.row["yearly_energy_MWh"], year.totals["yearly_energy_MWh"]
    if exact and abs(estimated / exact - 1) > _NOTICEABLE:
        yield Note(
            f"The NPV rests on a few conditions that stand for the year. All its hours give "
            f"{figure(exact)} MWh, not {figure(estimated)}.",
            "For a closer yearly energy in the search, raise year.conditions.",
        )
    if case.settings.year.weather and case.settings.year.prices:
        yield Note(
            "Unless weather and prices are of the same year, the link between cold and price is lost."
        )
    if any(each.hours_per_year != Scenario().hours_per_year for each in scenarios):
        yield Note(hint=HOURS_NOTE)
    yield Note("Each hour is modelled steady. Start-ups and standby power are not counted.")


def year_totals(year: PlantYear) -> Section:
    return section("Its first year, hour by hour", _totals(year.totals))


def _totals(totals: Mapping[str, Any]) -> Iterator[Entry]:
    hours = Unit("h")
    yield of_result("yearly_energy_MWh", totals["yearly_energy_MWh"], words="Net energy")
    yield of_result(
        "capacity_factor", totals["capacity_factor"], words="Capacity factor, on its design power"
    )
    yield entry("Availability", PERCENT, 100 * totals["availability"])
    for name in ("yearly_heat_input_MWh", "yearly_heat_sold_MWh", "yearly_water_use_m3"):
        yield of_result(name, totals.get(name))
    yield entry("Price earned", Unit(f"{totals['currency']}/MWh"), totals["price_earned_per_MWh"])
    yield entry("Running", hours, totals["hours_running"])
    for limit, count in totals["hours_at_limit"].items():
        if limit != "none":
            yield entry(f"Limited by: {in_words(limit).lower()}", hours, count)
    for reason, count in totals["hours_off"].items():
        yield entry(f"Off: {reason.replace('_', ' ')}", hours, count)
    if totals["starts"] is not None:
        yield plain("Starts", totals["starts"])
