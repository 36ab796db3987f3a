import re
from types import SimpleNamespace

import pytest

import moorc
from moorc import plots
from moorc.report.datasheets.sheets import data_sheets
from moorc.report.flowsheet.sheet import sheet_of
from tests.designs import FIXED, study
from tests.process.plants import PLANTS, processes
from tests.report.checks import assert_nothing_overlaps


def framed_numbers(ax):
    texts = (each.get_text() for each in ax.texts if each.get_bbox_patch())
    return sorted(int(number) for text in texts for number in text.split(", "))


@pytest.mark.parametrize(("site", "layout"), PLANTS)
def test_every_stream_and_item_is_drawn_once_and_nothing_overlaps(site, layout):
    for number, (row, process) in enumerate(processes(site, layout)):
        with moorc.display_units("metric" if number % 2 else "us"):
            ax = sheet_of(SimpleNamespace(process=process, row=row, name="A plant"))
            assert all(each.sections for each in data_sheets(process))
        # Each number stands on a pipe and in the table.
        assert framed_numbers(ax) == sorted(2 * [each.number for each in process.streams])
        tags = [each.get_text().split(" ")[0] for each in ax.texts if len(each.get_text()) < 30]
        assert all(tags.count(item.tag) == 1 for item in process.equipment.values())
        assert_nothing_overlaps(ax)


def test_the_figures_on_the_sheet_close_its_balance():
    texts = [each.get_text() for each in plots.flowsheet(study(FIXED)).texts]

    def after(words, count):
        start = len(texts) - texts[::-1].index(words)
        return [float(each.replace(",", "")) for each in texts[start : start + count]]

    _, _, flow, feed = after("Pump outlet", 4)
    pressure, temperature, _, vapour = after("Turbine inlet", 4)
    sheet = moorc.evaluate(study(FIXED))
    assert (pressure, temperature) == (pytest.approx(sheet["evaporation_pressure_bar"], 1e-3), 130)
    assert flow * (vapour - feed) == pytest.approx(after("Heat from the source", 1)[0], rel=5e-4)
    assert after("Net power", 1) == [pytest.approx(sheet["net_power_kW"], rel=1e-4)]


@pytest.mark.parametrize("design", ["R245fa-p1", "R245fa-p2", "R245fa-p3"])
def test_the_diagram_and_the_terminal_have_the_sheets_numbers(command, results, design):
    ax = plots.temperature_entropy(results, design)
    ax.figure.draw_without_rendering()
    printed = command("evaluate", results.folder, "--design", design).out
    states = dict(re.findall(r"(?m)^ ?(\d+) +\D+? +[\d.]+ +([\d.]+) .* \S+ *$", printed))
    numbers = [each.get_text().split(", ") for each in ax.texts]
    assert sorted(int(each) for some in numbers for each in some) == [
        *range(1, sum(map(len, numbers)) + 1)
    ]
    for text, own in zip(ax.texts, numbers, strict=True):
        assert text.xy[1] == pytest.approx(float(states[own[0]]), abs=0.06)
        assert (
            text.get_window_extent().count_overlaps([each.get_window_extent() for each in ax.texts])
            == 1
        )
    assert set(framed_numbers(plots.flowsheet(results, design))) == set(map(int, states))


def test_long_names_stay_text_and_keep_their_room():
    source = {"name": "$W$ " + "W" * 56, "temperature": "180 degC", "flow": "15 kg/s"}
    assert_nothing_overlaps(plots.flowsheet(study(FIXED, {"source": source, "name": "M" * 300})))


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_command_saves_it(command, results, tmp_path, kind, start):
    assert command("plot", results.folder, "flowsheet", "--out", f"sheet.{kind}").status == 0
    assert (tmp_path / f"sheet.{kind}").read_bytes().startswith(start)
