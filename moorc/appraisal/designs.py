"""Designs from a run folder or from a table."""

import logging
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from moorc.appraisal.conditions import CONDITION, as_heading
from moorc.appraisal.currencies import DOLLAR_RATE
from moorc.appraisal.emissions import CHARGE_CO2, CHARGE_COLUMNS, CHARGE_MASS, GWP, VENTED_CO2
from moorc.appraisal.figures import (
    AGE_COLUMNS,
    CHANCE_COLUMNS,
    COLUMNS_OVER_TIME,
    MERIT_COLUMNS,
    MOST_DISAGREEMENT,
    OPTIONAL_COLUMNS,
    PRICE_FACTOR,
    STANDSTILL,
    disagreeing_prices,
)
from moorc.appraisal.plausibility import SIC
from moorc.appraisal.site_terms import SITE, TERMS
from moorc.appraisal.wording import OF_OPTIONAL_PARTS
from moorc.errors import InputError
from moorc.files.run_folder import (
    CANDIDATES,
    FRONT,
    RESTORING,
    designs_on_fronts,
    is_as_written,
    warn_of_a_change,
    was_changed,
    was_written,
)
from moorc.spreadsheets.headings import Columns
from moorc.spreadsheets.reading import as_texts, read_sheet
from moorc.spreadsheets.sheet import Sheet
from moorc.spreadsheets.totals import leave_out_totals
from moorc.units import money

ROUGH = "rough"
TO_FINISH = "To finish the rough fronts, run the study again with --set optimise.race=false."
# As spreadsheets write it, in some languages.
_FALSE = ("false", "falsch", "faux", "falso", "onwaar", "fałsz", "0", "0.0")


def is_rough(designs: pd.DataFrame) -> pd.Series:
    """Tell which designs have a false `converged`. A table of offers lacks it; a spreadsheet may respell it."""
    if "converged" not in designs:
        return pd.Series(False, designs.index)
    if designs["converged"].dtype == bool:
        return ~designs["converged"]
    return designs["converged"].astype(str).str.lower().isin(_FALSE)


def rough_share_words(rough: int, cases: int) -> str:
    return (
        f"{rough:,} of {cases:,} cases were unlikely to reach the overall front, so their search "
        "stopped early. Their fronts are rough, mostly within 2 % of converged ones, but some over 10 % short."
    )


logger = logging.getLogger(__name__)

_FIGURES = {
    "net_power_kW": money.POWER,
    "investment": money.SUM,
    "investment_low": money.SUM,
    "investment_high": money.SUM,
    "sic_per_kW": money.SPECIFIC_COST,
    "heat_input_kW": money.POWER,
    "heat_sold_kW": money.POWER,
    "heat_sale_duty_kW": money.POWER,
    "heat_sale_pump_power_kW": money.POWER,
    "dump_capacity_kW": money.POWER,
    "dump_cooler_fan_power_kW": money.POWER,
    CHARGE_MASS: money.MASS,
    GWP: money.PLAIN,
    CHARGE_CO2: money.PLAIN,
    VENTED_CO2: money.PLAIN,
    "water_use_m3_h": money.VOLUME_FLOW,
    "yearly_energy_MWh": money.YEARLY_ENERGY,
    "yearly_heat_input_MWh": money.YEARLY_ENERGY,
    "yearly_heat_sold_MWh": money.YEARLY_ENERGY,
    "yearly_heat_sale_MWh": money.YEARLY_ENERGY,
    "yearly_sale_pumping_MWh": money.YEARLY_ENERGY,
    "yearly_water_use_m3": money.YEARLY_VOLUME,
    **dict.fromkeys((PRICE_FACTOR, STANDSTILL, *AGE_COLUMNS, *CHANCE_COLUMNS), money.SHARE),
}
_TEXTS = (
    "design",
    "name",
    "case",
    "fluid",
    "layout",
    "currency",
    "warnings",
    "serious_warnings",
    "scenario",
    CONDITION,
    SITE,
    TERMS,
)
_LOST_DECIMAL_POINT = 5.0  # investment and SIC × power then differ at least tenfold
_MOST_BLOCKS = 80  # pandas reads a block for each column, and warns at 100; a copy joins them
_ADDED_UP = ("net_power_kW", "investment")
APPRAISED = (
    *_FIGURES,
    *_TEXTS,
    "converged",
    DOLLAR_RATE,
    *MERIT_COLUMNS,
    *OF_OPTIONAL_PARTS,
)  # the columns that an appraisal reads
_COLUMNS: Columns = {**_FIGURES, **dict.fromkeys(_TEXTS)}


def read_table(path: Path) -> pd.DataFrame:
    """Read a CSV or xlsx file of designs, such as vendors' offers."""
    sheet = read_sheet(path, _COLUMNS)
    leave_out_totals(sheet, _ADDED_UP)
    designs = _designs(sheet)
    _warn_of_unusual_prices(sheet, designs)
    return designs.reset_index(drop=True)


def read_run(run: Path, columns: Collection[str] = ()) -> pd.DataFrame:
    """A run's front and its candidates, with all their columns or at least these."""
    return joined(read_front(run, True, columns), read_candidates(run, True, columns))


def read_rows(run: Path, is_wanted: NDArray[np.bool_]) -> dict[str, pd.DataFrame]:
    """Read all columns of some designs, which are counted through the front and then the candidates.

    The run's tables must be as they were written.
    """
    front_rows = designs_on_fronts(run)
    front = _as_written(run / FRONT, (), is_wanted[:front_rows])
    others = is_wanted[front_rows:]
    candidates = _as_written(run / CANDIDATES, (), others) if others.any() else front.head(0)
    return {"front": front, "candidates": candidates}


def columns_for(run: Path, names: Iterable[str]) -> set[str]:
    """Return the columns of a run's front that some keys or results may stand for."""
    starts = tuple(start for name in names for start in (name, as_heading(name)))
    return {name for name in pd.read_csv(run / FRONT, nrows=0) if name.startswith(starts)}


def joined(front: pd.DataFrame, candidates: pd.DataFrame) -> pd.DataFrame:
    # The copy joins the columns' blocks, of whose number pandas would warn.
    return front if candidates.empty else pd.concat([front, candidates], ignore_index=True).copy()


def read_front(run: Path, checked: bool = False, columns: Collection[str] = ()) -> pd.DataFrame:
    """Unless `checked`, an edited number stays as it is, for `verify` to find."""
    if not (run / FRONT).exists():
        raise InputError(f"{run}: has no front.csv. Name a run that has ended, or a table.")
    return _read_table(run, FRONT, checked, columns)


def read_candidates(
    run: Path, checked: bool = False, columns: Collection[str] = ()
) -> pd.DataFrame:
    if (run / CANDIDATES).exists():
        return _read_table(run, CANDIDATES, checked, columns)
    if was_written(run, CANDIDATES):
        logger.warning("%s is missing, so only the front is read. %s", run / CANDIDATES, RESTORING)
    return pd.DataFrame()


def _read_table(run: Path, name: str, checked: bool, columns: Collection[str]) -> pd.DataFrame:
    if is_as_written(run, name):
        return _as_written(run / name, columns)
    is_changed = was_changed(run, name)  # else no manifest says what it should be
    try:
        sheet = read_sheet(run / name, _COLUMNS)
        leave_out_totals(sheet, _ADDED_UP)
        table = _designs(sheet, MOST_DISAGREEMENT if checked else _LOST_DECIMAL_POINT)
    except InputError as error:
        if not is_changed:
            raise
        raise InputError(
            f"{error}\n{name} has been changed since the run, as by a spreadsheet with other "
            f"regional settings. {RESTORING}"
        ) from None
    if is_changed:
        warn_of_a_change(run, name, len(table))
    return table.reset_index(drop=True)


def _as_written(
    path: Path, columns: Collection[str], is_wanted: NDArray[np.bool_] | None = None
) -> pd.DataFrame:
    """moorc's own file needs none of the guesses and copies that reading a user's takes."""
    with warnings.catch_warnings(action="ignore"):  # later versions are exact without being told
        front = pd.read_csv(
            path,
            usecols=(lambda name: name in columns) if columns else None,
            skiprows=None
            if is_wanted is None
            else lambda row: bool(row) and not is_wanted[row - 1],
            dtype=dict.fromkeys(_TEXTS, str),
            keep_default_na=False,
            na_values=[""],
            float_precision="round_trip",
        )
    if front.empty and is_wanted is None:
        raise InputError(f"{path}: has no designs. moorc status says why.")
    for name in front.columns.intersection(_TEXTS):
        front[name] = as_texts(front[name])
    return front.copy() if len(front.columns) > _MOST_BLOCKS else front


def _designs(sheet: Sheet, most_disagreement: float = MOST_DISAGREEMENT) -> pd.DataFrame:
    if "net_power_kW" not in sheet.cells or not {"investment", "sic_per_kW"} & set(sheet.cells):
        sheet.refuse_faulty_headings()
        found = ", ".join(list(sheet.cells)[:12])
        raise InputError(
            f"{sheet.path}: needs the columns net_power_kW, and investment or sic_per_kW. It has: {found}."
        )
    currencies: set[str] = set()
    columns = {}
    for name in sheet.cells:
        if name in _FIGURES:
            columns[name] = _figure(sheet, name, currencies)
        else:
            columns[name] = sheet.cells[name] if name in _TEXTS else sheet.carried(name)
    designs = pd.DataFrame(columns)
    if "converged" in designs and "case" in designs:  # a front, as a spreadsheet has spelled it
        designs["converged"] = ~is_rough(designs)
    _reconcile(sheet, designs, most_disagreement)
    named = designs.get("currency", pd.Series()).unique()
    currencies |= {money.CURRENCY_SIGNS.get(name, name.upper()) for name in named if name}
    if len(currencies) > 1:
        raise InputError(
            f"{sheet.path}: has prices in {' and '.join(sorted(currencies))}. Convert them to one currency."
        )
    return designs.assign(currency=currencies.pop()) if currencies else designs


def _figure(sheet: Sheet, name: str, currencies: set[str]) -> pd.Series:
    cells, of_heading = sheet.cells[name], sheet.headings[name].unit
    currencies |= {of_heading.currency} - {""}
    if cells.dtype == np.int64 or cells.dtype == np.float64:
        values = cells if of_heading.times(1.0) == 1 else cells.map(of_heading.times)
    else:
        read = {row: sheet.value(row, name) for row in cells.dropna().index}
        currencies |= {unit.currency for _, unit in read.values()} - {""}
        numbers = {row: unit.times(number) for row, (number, unit) in read.items()}
        values = pd.Series(numbers, cells.index)
    values = values.astype(float)
    too_low = (
        values < 0
        if name in (*OPTIONAL_COLUMNS, *COLUMNS_OVER_TIME, *CHARGE_COLUMNS)
        else values <= 0
    )
    for row in values.index[too_low | np.isinf(values)][:1]:
        raise InputError(f"{sheet.place(row, name)}: is {values[row]:g}. Give a number above zero.")
    return values


def _reconcile(sheet: Sheet, designs: pd.DataFrame, most_disagreement: float) -> None:
    """A design needs its power and one price. Two must agree, which shows a misread number."""
    prices = [name for name in ("investment", "sic_per_kW") if name in designs]
    for names in (["net_power_kW"], prices):
        for row in designs.index[designs[names].isna().all(axis=1)][:1]:
            raise InputError(f"{sheet.place(row, names[0])}: is empty. Give a number.")
    if len(prices) == 2:
        for index in disagreeing_prices(designs, most_disagreement)[:1]:
            raise InputError(
                f"{sheet.place(designs.index[index], 'investment')}: is not sic_per_kW × net_power_kW. "
                "Has a spreadsheet taken a decimal point for a separator of thousands? "
                "Else remove one of the two."
            )
        implied = designs["sic_per_kW"] * designs["net_power_kW"]
        designs["investment"] = designs["investment"].fillna(implied)


def _warn_of_unusual_prices(sheet: Sheet, designs: pd.DataFrame) -> None:
    sic = (
        designs["investment"] / designs["net_power_kW"]
        if "investment" in designs
        else designs["sic_per_kW"]
    )
    currency = designs["currency"].iloc[0] if "currency" in designs else ""
    for row in dict.fromkeys((sic.idxmin(), sic.idxmax())):
        if doubt := SIC.doubt("the investment for each kW", sic[row], currency):
            logger.warning("%s, row %d: %s", sheet.path, row, doubt)
