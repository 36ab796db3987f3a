"""The sheets on a design's year."""

import calendar
from typing import Any

from moorc.campaign.year import PlantYear
from moorc.operation.results import OFF
from moorc.report.dossier import Dossier
from moorc.report.entries import Cell, Section, cell_of, entry
from moorc.report.labels import in_words, label_of
from moorc.report.workbook.plant_sheets import subtitle
from moorc.report.workbook.sheet import Sheet
from moorc.report.year_plots import has_dates
from moorc.report.year_words import YEAR_NOTE, year_totals
from moorc.units import MEGAWATT_HOUR

_HOURLY = (
    r"^(source|sink)(_\d+)?_(temperature_C|flow_kg_s|wet_bulb_C)$|^(net|gross)_power_kW$"
    r"|^heat_(input|sold)_kW$|^(evaporation_pressure_bar|condensation_temperature_C)$"
    r"|^(source_outlet_temperature_C|water_use_m3_h|energy_MWh)$"
)


def year_sheet(book: Any, dossier: Dossier, year: PlantYear) -> None:
    sheet = Sheet(book, "Year", (42, 14, 17, 17))
    sheet.title("The year", subtitle(dossier))
    sheet.section(year_totals(year))
    if has_dates(year):
        months = year.hours.groupby("month")["energy_MWh"].sum().items()
        entries = [
            entry(calendar.month_name[month], MEGAWATT_HOUR, energy) for month, energy in months
        ]
        sheet.section(Section("Net energy by month", entries))
    remark = "Energies allow for the availability. The powers of the single hours do not."
    sheet.remarks("Remarks", [YEAR_NOTE, remark, *year.totals["notes"]])


def hours_sheet(book: Any, dossier: Dossier, year: PlantYear) -> None:
    hours, columns = year.hours, dict[str, list[Cell]]()
    for name in ("month", "day", "hour") if has_dates(year) else ():
        columns[in_words(name)] = hours[name].tolist()
    for name, values in hours.filter(regex=_HOURLY).items():
        label = label_of(name)
        columns[str(label)] = [cell_of(each) for each in label.shown(values.astype(float))]
    columns[f"Price ({year.totals['currency']}/MWh)"] = hours["price_per_MWh"].tolist()
    limits = hours["limit"].mask(hours["limit"] == OFF, "off: " + hours["off_reason"].astype(str))
    columns["Limit"] = limits.str.replace("_", " ").tolist()
    sheet = Sheet(book, "Hours", (*[14] * (len(columns) - 1), 26), is_wide=True)
    sheet.title("Every hour of the year", subtitle(dossier))
    sheet.gap()
    rows = [list(each) for each in zip(*columns.values(), strict=True)]
    sheet.long_table(list(columns), rows, range(len(columns) - 1))
