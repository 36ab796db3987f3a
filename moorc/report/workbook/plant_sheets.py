"""The sheets on the plant: its basis, flow sheet, balances, equipment and year."""

import calendar

from moorc import units
from moorc.analysis.year import PlantYear
from moorc.operation.results import OFF
from moorc.process.equipment import Item
from moorc.report.datasheets.sections import DataSheet
from moorc.report.display import stream_table
from moorc.report.display.entries import Cell, Section, cell_of, entry
from moorc.report.display.labels import in_words, label_of
from moorc.report.display.pictures import picture_of
from moorc.report.dossier import Dossier
from moorc.report.flowsheet.sheet import sheet_of
from moorc.report.plots.operation import has_dates
from moorc.report.text import design_basis
from moorc.report.text.year import YEAR_NOTE, year_totals
from moorc.report.workbook.sheet import GREY, Book, Sheet
from moorc.units import MEGAWATT_HOUR

_PIXELS_OF_THE_FLOW_SHEET = 1250
_ROWS_OF_ONE_PAGE = 75  # more would be too small to read
_FURTHER = {"Entropy": units.ENTROPY, "Density": units.DENSITY}


def subtitle(dossier: Dossier) -> str:
    return (
        f"{dossier.results.study.name}. Design {dossier.plotted.name}. Written on {dossier.date}."
    )


def basis_sheet(book: Book, dossier: Dossier) -> None:
    sheet, basis = Sheet(book, "Design basis", (42, 14, 24, 3, 16, 32)), dossier.basis
    sheet.title("Design basis", subtitle(dossier))
    sheet.paragraph(design_basis.LEGEND if basis.is_recorded else design_basis.NOT_RECORDED)
    for title, premises in basis.parts.items():
        sheet.gap()
        sheet.heading(title, "Unit", "Value", "", "Origin", "Range", to_the_right=range(2, 3))
        for each in premises:
            cells = [each.words, each.unit, each.value, None, each.origin, each.remark]
            sheet.row(cells, to_the_right=range(2, 3))


def flow_sheet(book: Book, dossier: Dossier) -> None:
    sheet = Sheet(book, "Flow sheet", (180,), is_wide=True)
    sheet.picture(picture_of(sheet_of(dossier.plotted), "png"), _PIXELS_OF_THE_FLOW_SHEET)
    sheet.fit_on_one_page()


def balance_sheet(book: Book, dossier: Dossier) -> None:
    process = dossier.process
    sheet = Sheet(
        book, "Heat and mass balance", (34, 22, 8, 13, 14, 13, 13, 13, 13, 11), is_wide=True
    )
    sheet.title("Heat and mass balance", subtitle(dossier))
    sheet.gap()
    headings = (
        f"{words}\n({each.printed})" for words, each in (stream_table.COLUMNS | _FURTHER).items()
    )
    sheet.heading("Stream", "Fluid", "No.", *headings, "Vapour fraction")
    for stream in process.streams:
        point = stream.point
        values = [
            *stream_table.values_of(stream),
            units.ENTROPY.shown(point.entropy),
            units.DENSITY.shown(point.density),
            point.vapour_fraction,
        ]
        names: list[Cell] = [
            stream_table.name_of(stream),
            process.fluid_in(stream.circuit),
            stream.number,
        ]
        sheet.row([*names, *map(cell_of, values)], decimals=(0, 0, 0, 3, 1, None, 2, 4, None, 3))
    for note in (stream_table.NOTE, *stream_table.notes_on(process)):
        sheet.paragraph(note, **GREY)
    for balance, quantity in stream_table.balances_of(process):
        sums = [quantity.shown(sum(each.values())) for each in (balance.entering, balance.leaving)]
        decimals = [stream_table.decimals_for(sums[0], 5)] * 5
        sheet.gap()
        sheet.heading(balance.name, "Unit", "", "In", "Out")
        for name, value in balance.entering.items():
            sheet.row([name, quantity.printed, None, quantity.shown(value)], decimals=decimals)
        for name, value in balance.leaving.items():
            sheet.row(
                [name, quantity.printed, None, None, quantity.shown(value)], decimals=decimals
            )
        sheet.row(["Sum", quantity.printed, None, *sums], decimals=decimals, bold=True)


def equipment_sheet(book: Book, dossier: Dossier) -> None:
    sheet = Sheet(book, "Equipment", (8, 24, 36, 12, 12, 12))
    sheet.title("Equipment", subtitle(dossier))
    sheet.gap()
    duty, power = units.HEAT, units.KILOWATT
    headings = (
        "Tag",
        "Name",
        "Kind",
        f"Duty\n({duty.printed})",
        f"Power\n({power.printed})",
        f"Area\n({units.AREA.printed})",
    )
    sheet.heading(*headings, to_the_right=range(3, 6))
    for each in dossier.data_sheets:
        item = each.item
        area = cell_of(dossier.process.area_of(item.key), units.AREA)
        amounts = [duty.shown(item.amount), None] if item.has_duty else [None, item.amount]
        sheet.row([item.tag, item.name, each.kind, *amounts, area], to_the_right=range(3, 6))
        sheet.link_to(_name_of(item), item.tag)
    sheet.gap()
    sheet.paragraph(
        "Each has a data sheet, which holds no price and can be sent to a vendor by itself. "
        "Receiver, valves, pipes and controls are not sized.",
        **GREY,
    )


def _name_of(item: Item) -> str:
    return f"{item.tag} {item.name}"


def data_sheet(book: Book, dossier: Dossier, content: DataSheet) -> None:
    sheet = Sheet(book, _name_of(content.item), (38, 13, 14, 14, 14, 14))
    sheet.title(f"Data sheet: {_name_of(content.item)}", subtitle(dossier))
    sheet.paragraph(content.kind, bold=True)
    for section in content.sections:
        sheet.section(section)
    sheet.remarks("Remarks", content.remarks)
    if sheet.last_row <= _ROWS_OF_ONE_PAGE:
        sheet.fit_on_one_page()


_HOURLY = (
    r"^(source|sink)(_\d+)?_(temperature_C|flow_kg_s|wet_bulb_C)$|^(net|gross)_power_kW$"
    r"|^heat_(input|sold)_kW$|^(evaporation_pressure_bar|condensation_temperature_C)$"
    r"|^(source_outlet_temperature_C|water_use_m3_h|energy_MWh)$"
)


def year_sheet(book: Book, dossier: Dossier, year: PlantYear) -> None:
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


def hours_sheet(book: Book, dossier: Dossier, year: PlantYear) -> None:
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
