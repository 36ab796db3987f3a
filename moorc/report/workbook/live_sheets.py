"""The sheets that calculate: Inputs, and the Cash flows and the Loan that follow from it."""

import re
from typing import Any

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from moorc.appraisal import figures
from moorc.appraisal.appraise import flows_by_date
from moorc.appraisal.cash_flows import CashFlows
from moorc.appraisal.figures import (
    FOLLOWING,
    Output,
    as_run,
    figures_of,
    has_merit_order,
    optional,
    share_at_age,
)
from moorc.appraisal.measures import Floats
from moorc.appraisal.scenario import REPAYMENTS, bounds, depreciation_shares, given_number
from moorc.appraisal.scenario_values import KINDS
from moorc.appraisal.valuation import Valuation
from moorc.report.display.entries import Cell, cell_of
from moorc.report.display.labels import label_of
from moorc.report.dossier import Dossier
from moorc.report.workbook import formulas
from moorc.report.workbook.formulas import CASH_FLOWS, LOAN, OF_THE_DESIGN, RESULTS, Line
from moorc.report.workbook.plant_sheets import subtitle
from moorc.report.workbook.sheet import GREY, Book, Formula, Sheet
from moorc.units import money

_LEAST_YEARS = 50  # that the tables have room for
_FIRST_ROW = 6  # of a table of years, as a spreadsheet counts
_TABLES = {"Cash flows": CASH_FLOWS, "Loan": LOAN}
_INPUT = {"font_color": "#0000FF", "bg_color": "#FFFBE6"}
_VALUE = 2  # the column
_TERM = re.compile(r"\[(\w+): (-?)([^\]]*)\]")
_GROUPS = {
    "Income": (
        "electricity_price_per_MWh",
        "price_growth",
        "hours_per_year",
        "degradation",
        "co2_price_per_t",
        "co2_t_per_MWh",
        "heat_sale_price_per_MWh",
        "heat_hours_per_year",
    ),
    "Investment": (
        "investment_factor",
        "exchange_rate",
        "subsidy_fraction",
        "subsidy",
        "construction_years",
        "lifetime_years",
        "salvage_fraction",
    ),
    "Running costs": (
        "maintenance_fraction",
        "maintenance_growth",
        "insurance_fraction",
        "heat_price_per_MWh",
        "water_price_per_m3",
        "leak_fraction",
        "end_of_life_loss",
    ),
    "Interest and tax": (
        "discount_rate",
        "inflation",
        "tax_rate",
        "depreciation_years",
        "tax_credit_fraction",
    ),
    "Loan": (
        "debt_fraction",
        "debt_rate",
        "debt_years",
        "debt_repayment",
        "target_dscr",
        "debt_reserve_months",
        "equity_rate",
    ),
}
_REMARKS = {
    "electricity_price_per_MWh": "Today, and in the first year. Prices by year, further down, take its place",
    "price_growth": "If empty, the inflation",
    "maintenance_growth": "If empty, the inflation",
    "heat_hours_per_year": "If empty, whenever it runs",
    "exchange_rate": "For one unit of the estimate's currency",
    "construction_years": "With 0, all is paid today",
    "maintenance_fraction": "Of the investment",
    "insurance_fraction": "Of the investment",
    "salvage_fraction": "Of the investment, at the end",
    "inflation": "With it, all rates are nominal",
    "depreciation_years": "A straight line; if empty, over the lifetime",
    "debt_fraction": "Of the investment after subsidy. If empty, none; but a sculpted debt then has no cap",
    "debt_repayment": "annuity, equal (parts of the principal) or sculpted",
    "target_dscr": "Only for a sculpted debt. The cover that results is at the top",
    "equity_rate": "If empty, the discount rate. Goal Seek finds the price at which the equity's NPV is 0",
}


class _Column:
    """A column of a table of years, as a formula in some sheet and row refers to it."""

    def __init__(self, name: str, sheet: str, row: int, last_row: int) -> None:
        self._table = next(
            title
            for title, lines in _TABLES.items()
            if name in lines or (name == "year" and (title == sheet or sheet not in _TABLES))
        )
        self._name, self._row, self._last_row = name, row, last_row
        self._sheet = "" if self._table == sheet else f"{quote_sheetname(self._table)}!"

    def _letter(self, name: str) -> str:
        return str(xl_col_to_name(["year", *_TABLES[self._table]].index(name)))

    def __format__(self, part: str) -> str:
        letter, row = self._letter(self._name), self._row
        cells = {
            "": f"{letter}{row}",
            "before": f"{letter}{row - 1}",
            "next": f"{letter}{row + 1}",
            "so_far": f"{letter}${_FIRST_ROW}:{letter}{row}",
            "all": f"${letter}${_FIRST_ROW}:${letter}${self._last_row}",
        }
        return self._sheet + (cells.get(part) or f"{letter}{row}:{self._letter(part)}{row}")


class LiveSheets:
    def __init__(self, dossier: Dossier) -> None:
        self._dossier, self._scenario = dossier, dossier.comparison.scenario
        self._design, self._output = dossier.advice.table, Output.of(dossier.advice.table)
        self._cash = CashFlows([self._scenario], self._output)
        values = as_run(figures_of(self._design, buys_heat=True), self._cash.worth[0])
        self._valued = Valuation(values, self._cash, 0)
        places = {name: getattr(figures, name) for name in OF_THE_DESIGN}
        self._figures = {
            name: values[0, place] for name, place in places.items() if values[0, place]
        }
        self._kinds = {
            name: FOLLOWING[places[name]]
            for name in self._figures
            if self._output.ages and places[name] in FOLLOWING
        }
        self._years = max(
            _LEAST_YEARS, self._scenario.construction_years + self._scenario.lifetime_years
        )

    def write(self, book: Book) -> None:
        by_date = self._by_date()
        self._inputs(Sheet(book, "Inputs", (46, 17, 15, 15, 15, 15, 15)), by_date)
        for title, lines in _TABLES.items():
            self._table(Sheet(book, title, (6, *[13] * len(lines)), is_wide=True), title, by_date)

    def _formula(self, line: Line, value: Cell, sheet: str, row: int = 0) -> Formula:
        def term(match: re.Match[str]) -> str:
            name, sign, factor = match.groups()
            if name not in self._figures:
                return ""
            share = f"*INDEX({self._kinds[name]}_share,{{age}})" if name in self._kinds else ""
            return f"{sign or '+'}{OF_THE_DESIGN[name][0]}*{factor}{share}"

        text = re.sub(r"(?<=[(,])\+", "", _TERM.sub(term, line.formula)).replace("()", "(0)")
        columns = {
            name: _Column(name, sheet, row, _FIRST_ROW + self._years)
            for name in re.findall(r"{(\w+)", text)
        }
        return Formula(text.format_map(columns), value)

    def _unit(self, unit: str) -> str:
        return unit.replace("¤", self._scenario.currency or self._dossier.comparison.currency)

    def _by_date(self) -> dict[str, Floats]:
        """Return the values of every column of both tables, as Python finds them."""
        cash, valued, loan = self._cash, self._valued, self._valued.financing
        of_operation = {
            "age": cash.years[None] * 1.0,
            "inflated": cash.risen("inflation") * cash.running,
            "energy": valued.yearly(cash.energy),
            "sold": valued.yearly(cash.sold),
            "price": cash.prices * cash.running,
            "written_off": cash.written_off,
            "depreciation": valued.yearly(cash.depreciation),
            **{
                name: getattr(loan, name)
                for name in ("available", "profile", "balance", "interest", "reserve")
            },
        }
        found = {
            name: cash.by_date(each, 0, is_spread=False) for name, each in of_operation.items()
        }
        found |= flows_by_date(valued, cash, with_debt=True) | {"project": valued.by_date}
        further = (0, self._years + 1 - valued.by_date.shape[1])
        return {
            name: np.pad(each[0], further, "edge")
            if name.endswith("cumulative")
            else np.pad(each[0], further, constant_values=np.nan if name == "dscr" else 0)
            for name, each in found.items()
        }

    def _table(self, sheet: Sheet, title: str, by_date: dict[str, Floats]) -> None:
        lines = _TABLES[title]
        sheet.title(title, subtitle(self._dossier))
        sheet.paragraph(
            "Every figure is a formula on the sheet Inputs. "
            "Money that comes in is positive, and falls at its year's end."
        )
        sheet.gap()
        headings = (
            f"{each.words} ({self._unit(each.unit)})" if each.unit else each.words
            for each in lines.values()
        )
        sheet.heading("Year", *headings, to_the_right=range(len(lines) + 1))
        assert sheet.last_row + 1 == _FIRST_ROW
        styles = [
            {},
            *(
                {"num_format": each.shown, "bold": name in ("net", "equity")}
                for name, each in lines.items()
            ),
        ]
        for year in range(self._years + 1):
            cells = (
                self._formula(line, cell_of(by_date[name][year]), title, _FIRST_ROW + year)
                for name, line in lines.items()
            )
            sheet.row([year, *cells], range(len(lines) + 1), styles=styles)
        sheet.keep_in_view(_FIRST_ROW - 1, columns=1)

    def _inputs(self, sheet: Sheet, by_date: dict[str, Floats]) -> None:
        sheet.title(f"Inputs, from the scenario “{self._scenario.name}”", subtitle(self._dossier))
        sheet.paragraph(
            "Change the blue figures on yellow. The results, and the sheets Cash flows and Loan, follow. "
            "They are of this one design: the report shows when another design or fluid would be better."
        )
        if self._output.is_yearly and has_merit_order(self._design):
            sheet.paragraph(
                "The plant keeps the hours of operation that pay in that scenario. "
                "At other prices of heat or water, others might."
            )
        warning = f"The tables end after {self._years} years, so the results are wrong."
        too_long = f'IF(construction_years+lifetime_years>{self._years},"{warning}","")'
        sheet.paragraph(Formula(too_long, None), bold=True, font_color="#B00020")
        otherwise = {"payback_years": "never", "min_dscr": "no debt"}
        results = {name: cell_of(self._valued[name][0]) for name in RESULTS}
        self._named(
            sheet,
            "Results",
            RESULTS,
            {
                name: otherwise.get(name, "none") if each is None else each
                for name, each in results.items()
            },
        )
        for title, keys in _GROUPS.items():
            sheet.gap()
            sheet.heading(title, "Unit", "Value", to_the_right=range(2, 3))
            for key in keys:
                self._key(sheet, key)
        sheet.gap()
        sheet.heading("The design", "Unit", "Value", to_the_right=range(2, 3))
        for name, value in self._figures.items():
            cell, words, *units = OF_THE_DESIGN[name]
            unit = units[self._output.is_yearly].replace("¤", self._dossier.comparison.currency)
            sheet.row([words, unit, float(value)], styles=[{}, {}, _INPUT])
            sheet.define(cell, _VALUE)
        sheet.gap()
        hours = formulas.FOR_A_YEAR if self._output.is_yearly else formulas.AT_THE_DESIGN_POINT
        self._named(sheet, "Steps on the way", hours | formulas.STEPS, self._steps(by_date))
        self._by_year_of_operation(sheet)

    def _named(
        self, sheet: Sheet, title: str, lines: dict[str, Line], values: dict[str, Any]
    ) -> None:
        sheet.heading(title, "Unit", "Value", to_the_right=range(2, 3))
        for name, line in lines.items():
            formula = self._formula(line, values[name], "Inputs")
            sheet.row(
                [line.words, self._unit(line.unit), formula],
                bold=lines is RESULTS,
                styles=[{}, {}, {"num_format": line.shown}],
            )
            sheet.define(name, _VALUE)

    def _key(self, sheet: Sheet, key: str) -> None:
        scenario, label, kind = self._scenario, label_of(key, "¤"), KINDS.get(key)
        value = given_number(scenario, key)
        unit = "¤/m³" if kind is money.WATER_PRICE else label.unit
        shown = "0.0#%" if kind is money.SHARE else "General"
        remark = _REMARKS.get(key, "")
        if key == "hours_per_year" and self._output.is_yearly:
            remark = "No effect: the plant is rated hour by hour"
        sheet.row(
            [label.words, self._unit(unit), 1.0 if key == "exchange_rate" and not value else value],
            styles=[{}, {}, _INPUT | {"num_format": shown}],
        )
        sheet.write(_VALUE + 1, f" {remark}" if remark else "", GREY | {"font_size": 9})
        sheet.define(key, _VALUE)
        rule: dict[str, Any] = {"validate": "list", "source": list(REPAYMENTS)}
        if kind:
            least, most = bounds(key)
            rule = {
                "validate": "integer" if kind is money.YEARS else "decimal",
                "criteria": "between",
                "minimum": least,
                "maximum": most,
            }
        sheet.worksheet.data_validation(
            sheet.last_row - 1, _VALUE, sheet.last_row - 1, _VALUE, rule
        )

    def _steps(self, by_date: dict[str, Floats]) -> dict[str, Any]:
        scenario, loan, is_yearly = self._scenario, self._valued.financing, self._output.is_yearly
        running = selling = 1.0 if is_yearly else scenario.hours_per_year / 1000
        if (hours := scenario.heat_hours_per_year) is not None:
            selling = min(hours / figures.HOURS_IN_A_YEAR, 1) if is_yearly else hours / 1000
        return {
            "running": running,
            "selling": selling,
            "pumping": selling if is_yearly else max(selling - running, 0),
            "water_hours": 1 if is_yearly else scenario.hours_per_year,
            "unsold": max(running - selling, 0),
            "estimate": self._figures["INVESTMENT"]
            * scenario.investment_factor
            * (scenario.exchange_rate or 1),
            "net_cost": -self._valued.net[0, 0],
            "price_rise": scenario.price_growth,
            "maintenance_rise": scenario.maintenance_growth,
            "years_in_debt": int(np.flatnonzero(by_date["cumulative"] < 0).max(initial=0)),
            "debt_term": min(scenario.debt_years, scenario.lifetime_years),
            "cost_at_start": loan.cost_at_the_start.item(),
            "shape_value": loan.profile_value.item(),
            "debt_share": loan.share.item(),
        }

    def _by_year_of_operation(self, sheet: Sheet) -> None:
        years = np.arange(1, self._years + 1)
        columns: dict[str, tuple[str, Any]] = {
            "yearly_prices_per_MWh": (
                self._unit("Price (¤/MWh)"),
                self._scenario.yearly_prices_per_MWh or (),
            ),
            "depreciation": ("Share that is written off", depreciation_shares(self._scenario)),
        }
        for kind in dict.fromkeys(self._kinds.values()):
            shares = [
                optional(self._design, share_at_age(kind, age), 1.0)[0] for age in self._output.ages
            ]
            words = f"{kind.capitalize()}, of the first year's"
            columns[f"{kind}_share"] = (
                words,
                np.interp(years - 1, (0, *self._output.ages), [1, *shares]),
            )
        sheet.gap()
        sheet.paragraph(
            "By year, if you wish. Fill a column from its top. After the last price, the price grows.",
            **GREY,
        )
        sheet.heading(
            "",
            "Year of operation",
            *(words for words, _ in columns.values()),
            to_the_right=range(1, 7),
        )
        styles = [
            {},
            {},
            *(
                _INPUT | {"num_format": "0.00" if name.endswith("MWh") else "0.00%"}
                for name in columns
            ),
        ]
        for row, year in enumerate(years.tolist()):
            cells = (
                float(values[row]) if row < len(values) else None for _, values in columns.values()
            )
            sheet.row([None, year, *cells], styles=styles)
        for column, name in enumerate(["years_of_operation", *columns], start=1):
            sheet.define(name, column, rows=len(years))
