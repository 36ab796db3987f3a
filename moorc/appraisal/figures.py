"""The figures of a design in which all its cash flows are linear, from the columns of its row."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moorc.appraisal.emissions import CHARGE_CO2, VENTED_CO2, charge_co2
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import Scenario
from moorc.errors import InputError

FIGURES = 14
# Each flow is for an hour at the design point; or, of a design that has a year, for all of that.
# The premium is the further energy that would earn, at the mean price, what its timing earns.
POWER, INVESTMENT, HEAT, ONE, SOLD_FROM_CONDENSER, SOLD_FROM_SOURCE, WATER, PREMIUM = range(8)
# While nobody buys the condenser's heat, a dump cooler's fans take some of the power. A plant without
# one stands still, and loses all of these. While it stands, a heat sale still needs the source pumped.
POWER_LOST_UNSOLD, PREMIUM_LOST_UNSOLD, HEAT_LOST_UNSOLD, SALE_PUMPING = range(8, 12)
CHARGE = 12  # of working fluid, in tonnes of CO2
VENTED = 13  # CO2 of the steam, in kg; of a year, in tonnes
# Those that change with the source, each with the kind of share that it follows.
FOLLOWING = {
    **dict.fromkeys((POWER, PREMIUM, POWER_LOST_UNSOLD, PREMIUM_LOST_UNSOLD, VENTED), "energy"),
    **dict.fromkeys((HEAT, HEAT_LOST_UNSOLD, SOLD_FROM_CONDENSER, WATER), "heat"),
    SOLD_FROM_SOURCE: "sale",
}
SHARE_KINDS = ("energy", "heat", "sale")
# The years after which a declining source is rated. A plant at one condition stops within a year, so
# it needs each. The hours of a year stop one by one, and cost far more to rate.
SPACED_AGES = (*range(5, 41, 5), 50, 70, 100)
AGES = tuple(sorted({*range(1, 41), *SPACED_AGES}))
CHANCES = (1, 10, 50, 90, 99)  # per cent, that an uncertain source is weaker than where it is rated

# Absent or empty, these are 0.
_SALE_DUTY, _SALE_PUMPS = "heat_sale_duty_kW", "heat_sale_pump_power_kW"
_FLOWS = ("heat_sold_kW", _SALE_DUTY, "water_use_m3_h", _SALE_PUMPS)
_DUMP_CAPACITY, _DUMP_FANS = "dump_capacity_kW", "dump_cooler_fan_power_kW"
OPTIONAL_COLUMNS = (*_FLOWS, _DUMP_CAPACITY, _DUMP_FANS, VENTED_CO2)
YEARLY_ENERGY, YEARLY_HEAT, PRICE_FACTOR = (
    "yearly_energy_MWh",
    "yearly_heat_input_MWh",
    "price_factor",
)
STANDSTILL = "standstill_share"
_YEARLY_FLOWS = (
    "yearly_heat_sold_MWh",
    "yearly_heat_sale_MWh",
    "yearly_water_use_m3",
    "yearly_sale_pumping_MWh",
)
# The merit order: the year again, if the plant runs in none of its hours, in the best ones, and so on to all.
MERIT_STEPS = 13
OF_A_MERIT_STEP = (
    YEARLY_ENERGY,
    PRICE_FACTOR,
    YEARLY_HEAT,
    *(name for name in _YEARLY_FLOWS if name != "yearly_heat_sale_MWh"),  # which is always served
)
_NOTICEABLE_STANDSTILL = 0.01
HOURS_IN_A_YEAR = 8760
_ROUNDING = 1e-9
MOST_DISAGREEMENT = 0.05  # between investment and SIC × power, which may have been rounded


def share_at_age(kind: str, age: int) -> str:
    return f"{kind}_share_after_{age}_years"


def share_by_chance(kind: str, chance: int) -> str:
    return f"{kind}_share_p{chance}"


def at_merit_step(heading: str, step: int) -> str:
    return f"merit_{step}_{heading}"


MERIT_COLUMNS = tuple(
    at_merit_step(heading, step) for step in range(MERIT_STEPS) for heading in OF_A_MERIT_STEP
)
AGE_COLUMNS = tuple(share_at_age(kind, age) for kind in SHARE_KINDS for age in AGES)
CHANCE_COLUMNS = tuple(share_by_chance(kind, each) for kind in SHARE_KINDS for each in CHANCES)
# All that only a design with a year, or with a source that changes, has.
COLUMNS_OVER_TIME = (
    YEARLY_ENERGY,
    YEARLY_HEAT,
    PRICE_FACTOR,
    STANDSTILL,
    *_YEARLY_FLOWS,
    *MERIT_COLUMNS,
    *AGE_COLUMNS,
    *CHANCE_COLUMNS,
)
# A column's values by its heading; or, where it is absent or empty, the number that is given too.
ColumnReader = Callable[[str, float], Floats]


class Output(NamedTuple):
    """How the output of some designs is stated."""

    is_yearly: bool = False
    ages: tuple[int, ...] = ()  # if it declines; the figures are then repeated for each

    @classmethod
    def of(cls, designs: pd.DataFrame) -> "Output":
        headings = set(designs.columns.tolist())
        if headings.isdisjoint((YEARLY_ENERGY, *AGE_COLUMNS)):
            return cls()
        has_year = designs.reindex(columns=[YEARLY_ENERGY])[YEARLY_ENERGY].notna().to_numpy()
        if has_year.any() and not has_year.all():
            raise InputError(
                f"Design {has_year.argmin() + 1} has no {YEARLY_ENERGY}, but others have, so they "
                "cannot be compared. Give it for all, or drop the column."
            )
        ages = ages_in(lambda name: has_any(designs, (name,)))
        return cls(bool(has_year.any()), ages)


AT_THE_DESIGN_POINT = Output()


def ages_in(has_column: Callable[[str], bool]) -> tuple[int, ...]:
    """Return the plant's ages for which a table has a column of shares."""
    return tuple(
        age for age in AGES if any(has_column(share_at_age(kind, age)) for kind in SHARE_KINDS)
    )


def standstill_note(designs: pd.DataFrame) -> str:
    """If the scenario of their study keeps them from running, and they have no merit order; else nothing."""
    share = optional(designs, STANDSTILL, 0.0).max(initial=0.0)
    if share < _NOTICEABLE_STANDSTILL or has_merit_order(designs):
        return ""
    return (
        "At the study's own prices, running loses money in some hours, and designs give up to "
        f"{100 * share:.0f} % less energy. They lack the merit order by which other prices would choose "
        "other hours. Run their study again, which adds it."
    )


def pumping_note(designs: pd.DataFrame, scenarios: Sequence[Scenario]) -> str:
    """If they sell the source's heat for longer than they run, and do not say what pumping it takes."""
    sells_longer = any((each.heat_hours_per_year or 0) > each.hours_per_year for each in scenarios)
    if not sells_longer or _SALE_PUMPS in designs or not optional(designs, _SALE_DUTY, 0.0).any():
        return ""
    return (
        f"heat_hours_per_year is above hours_per_year, but the designs lack {_SALE_PUMPS}, so pumping "
        "in the further hours is not charged. Give it, or run their study again."
    )


def has_merit_order(designs: pd.DataFrame) -> bool:
    last = at_merit_step(YEARLY_ENERGY, MERIT_STEPS - 1)
    return last in designs and bool(designs[last].notna().all())


def has_any(designs: pd.DataFrame, columns: tuple[str, ...]) -> bool:
    return any(name in designs and designs[name].notna().any() for name in columns)


def as_figures(column: ColumnReader, output: Output) -> list[Floats]:
    names = ("net_power_kW", "heat_input_kW", *_FLOWS)
    if output.is_yearly:
        names = (YEARLY_ENERGY, YEARLY_HEAT, *_YEARLY_FLOWS)
    power, heat, sold, from_source, water, pumping = (column(name, 0.0) for name in names)
    nothing = np.zeros(len(power))
    premium = power * (column(PRICE_FACTOR, 1.0) - 1) if output.is_yearly else nothing
    from_condenser = (sold - from_source).clip(min=0.0)
    investment = column("investment", 0.0)
    first = [power, investment, heat, nothing + 1, from_condenser, from_source, water, premium]
    capacity = column(_DUMP_CAPACITY, 0.0)
    stands = (from_condenser > 0) & ~(capacity > 0)
    fans = from_condenser * column(_DUMP_FANS, 0.0) / np.where(capacity > 0, capacity, np.inf)
    first += [np.where(stands, power, fans), premium * stands, heat * stands, pumping]
    vented = 3600 * column(VENTED_CO2, 0.0)
    if output.is_yearly and vented.any():  # over its hours at full load
        vented = vented * power / column("net_power_kW", 1.0)
    first += [column(CHARGE_CO2, 0.0), vented]
    found = list(first)
    for age in output.ages:
        shares = {kind: column(share_at_age(kind, age), 1.0) for kind in SHARE_KINDS}
        found += [
            values * shares[FOLLOWING[figure]] if figure in FOLLOWING else nothing
            for figure, values in enumerate(first)
        ]
    return found


def figures_of(designs: pd.DataFrame, buys_heat: bool = False) -> Floats:
    """[schedule, design, figure], of a table that is checked on the way.

    The first schedule is what a design's row states. Any others are the steps of its merit order.
    """
    output, investment = Output.of(designs), power_and_investment(designs)[1]
    if buys_heat and output.is_yearly and not has_any(designs, (YEARLY_HEAT,)):
        raise InputError(f"Heat has a price, so the designs need {YEARLY_HEAT}.")
    if buys_heat and not output.is_yearly:
        _positive(designs, "heat_input_kW")

    charge = charge_co2(designs)

    def column(step: int | None, heading: str, otherwise: float) -> Floats:
        if heading == "investment":
            return investment
        if heading == CHARGE_CO2:
            return charge
        if heading in ("heat_input_kW", YEARLY_HEAT) and not buys_heat:
            return np.zeros(len(designs))
        if step is not None and heading in OF_A_MERIT_STEP:
            heading = at_merit_step(heading, step)
        return optional(designs, heading, otherwise)

    steps = range(MERIT_STEPS if output.is_yearly and has_merit_order(designs) else 0)
    readers = (functools.partial(column, step) for step in (None, *steps))
    return np.array([np.column_stack(as_figures(each, output)) for each in readers])


def best_schedules(schedules: Floats, worth: Floats) -> Any:
    """Return each design's schedule of highest NPV: its own, unless another is really better.

    `worth` is that of each figure: in one scenario, or in one for each design.
    """
    npv = (schedules * worth).sum(axis=-1)
    npv[0] += _ROUNDING * abs(schedules[0] * worth).sum(axis=-1)
    return npv.argmax(axis=0)


def as_run(schedules: Floats, worth: Floats) -> Floats:
    """[design, figure]: a plant runs in the hours that pay."""
    if len(schedules) == 1:
        return np.asarray(schedules[0])
    return np.asarray(schedules[best_schedules(schedules, worth), np.arange(schedules.shape[1])])


def with_schedules(designs: pd.DataFrame, chosen: Any) -> pd.DataFrame:
    """Return the designs with the yearly columns of each one's chosen schedule."""
    if not chosen.any():
        return designs
    rows, columns = np.arange(len(designs)), {}
    for heading in OF_A_MERIT_STEP:
        names = [heading, *(at_merit_step(heading, step) for step in range(MERIT_STEPS))]
        if set(names) <= set(designs):
            columns[heading] = designs[names].to_numpy(float)[rows, chosen]
    energy, stated = columns[YEARLY_ENERGY], designs[YEARLY_ENERGY].to_numpy(float)
    if "capacity_factor" in designs:
        columns["capacity_factor"] = 1e3 * energy / (HOURS_IN_A_YEAR * designs["net_power_kW"])
    if STANDSTILL in designs:
        kept = 1 - optional(designs, STANDSTILL, 0.0)
        most = designs[at_merit_step(YEARLY_ENERGY, MERIT_STEPS - 1)].to_numpy(float)
        possible = np.divide(stated, kept, out=most.copy(), where=kept > 0)
        share = np.divide(energy, possible, out=np.ones(len(rows)), where=possible > 0)
        columns[STANDSTILL] = (1 - share).clip(min=0.0)
    return designs.assign(**columns)


def power_and_investment(designs: pd.DataFrame) -> tuple[Floats, Floats]:
    power = _positive(designs, "net_power_kW")
    if "investment" not in designs and "sic_per_kW" in designs:
        return power, _positive(designs, "sic_per_kW") * power
    investment = _positive(designs, "investment")
    # Only the investment counts, so a change to the SIC alone would be lost.
    for row in disagreeing_prices(designs)[:1] if "sic_per_kW" in designs else ():
        raise InputError(
            f"Design {row + 1} has an investment that is not sic_per_kW × net_power_kW. "
            "Drop the column that is out of date."
        )
    return power, investment


def optional(designs: pd.DataFrame, column: str, otherwise: float) -> Floats:
    if column not in designs:
        return np.full(len(designs), otherwise)
    values: Floats = pd.to_numeric(designs[column].fillna(otherwise), errors="coerce").to_numpy(
        dtype=float
    )
    for row in np.flatnonzero(~((values >= 0) & np.isfinite(values)))[:1]:
        raise InputError(
            f'Design {row + 1} has {column} = "{designs[column].iloc[row]}". '
            f"Give a number, or {otherwise:g}."
        )
    return values


def disagreeing_prices(designs: pd.DataFrame, most: float = MOST_DISAGREEMENT) -> Any:
    """The positions of designs whose investment and SIC × power differ by more than a share."""
    power, investment, sic = (
        pd.to_numeric(designs[name], errors="coerce").to_numpy(dtype=float)
        for name in ("net_power_kW", "investment", "sic_per_kW")
    )
    implied = sic * power
    return np.flatnonzero(abs(implied - investment) > most * np.minimum(implied, investment))


def _positive(designs: pd.DataFrame, column: str) -> Floats:
    if column not in designs:
        raise InputError(
            f'The designs have no column "{column}". They need net_power_kW, and investment or '
            "sic_per_kW; and heat_input_kW if heat has a price."
        )
    values: Floats = pd.to_numeric(designs[column], errors="coerce").to_numpy(dtype=float)
    for row in np.flatnonzero(~((values > 0) & np.isfinite(values)))[:1]:
        raise InputError(
            f'Design {row + 1} has {column} = "{designs[column].iloc[row]}". Give a number above zero.'
        )
    return values
