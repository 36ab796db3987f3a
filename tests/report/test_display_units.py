import re

import pytest

import moorc
from moorc import plots, units
from moorc.report.display.labels import cell_in_words, label_of
from moorc.study.schema.result_names import COLUMNS
from tests.designs import FIXED, study

METRIC = re.compile(r"°C|degC|\bbarg?\b|kPa|kg\b|kJ|m²|m³|m/s|\bK\b|\(m\)")
# From the factors of NIST's Special Publication 811.
PUBLISHED = {
    units.CELSIUS: (100, 212),
    units.KELVIN: (10, 18),
    units.BAR: (6.894757, 100),
    units.KILOPASCAL: (6.894757, 1),
    units.DRAUGHT: (0.2490889, 1),
    units.HEAT: (293.0711, 1),
    units.YEARLY_HEAT: (0.2930711, 1),
    units.MASS_FLOW: (1.259979e-4, 1),
    units.HOURLY_VOLUME: (6.309020e-5 * 3600, 1),
    units.GAS_FLOW: (4.719474e-4 * 3600, 1),
    units.AREA: (9.290304e-2, 1),
    units.ENTHALPY: (2.326, 1),
    units.ENTROPY: (4.1868, 1),
    units.DENSITY: (16.01846, 1),
    units.CONDUCTIVITY: (1.730735, 1),
    units.COEFFICIENT: (5.678263, 1),
    units.RESISTANCE: (0.1761102, 1),
}


def test_the_factors_are_the_published_ones():
    for quantity, (metric, us) in PUBLISHED.items():
        with moorc.display_units("us"):
            assert quantity.shown(metric) == pytest.approx(us, rel=1e-6), quantity
        assert quantity.shown(metric) == metric


def test_a_standard_flow_comes_back_as_it_was_given():
    source = {"fluid": "Air", "temperature": "300 degC", "flow": "20000 scfm"}
    (read,) = study({"source": source}).internal.cases[0].settings.source
    with moorc.display_units("us"):
        assert units.NORMAL_VOLUME.shown(read.flow.low) == pytest.approx(20000)


def test_every_result_has_a_us_unit_and_only_heat_leaves_kilowatts():
    with moorc.display_units("us"):
        shown = {each.heading: label_of(each.heading).unit for each in COLUMNS.values()}
        warning = cell_in_words(
            "R245fa: above its stability limit of 150 degC; "
            "pump: above the pressure rating of 1 barg (is 2 barg); "
            "evaporator: han outside mass flux 50 to 125 kg/m2s"
        )
    assert [name for name, unit in shown.items() if METRIC.search(unit)] == []
    in_btu = {name for name, unit in shown.items() if unit == "MMBtu/h"}
    assert in_btu == {
        name
        for name in shown
        if name.endswith("duty_kW") or re.fullmatch("heat_(input|rejected|sold)_kW", name)
    }
    assert warning.split("; ") == [
        "R245fa: above its stability limit of 302 °F",
        "pump: above the pressure rating of 14.5 psig (is 29 psig)",
        "evaporator: han outside mass flux 36,867 to 92,167 lb/h·ft²",
    ]


@pytest.mark.parametrize(
    "plot",
    ["temperature_entropy", "temperature_heat", "composite_curves", "heat_path", "coefficients"],
)
def test_a_diagram_converts_its_curves_with_its_labels(plot):
    draw = getattr(plots, plot)
    metric = draw(study(FIXED))
    with moorc.display_units("us"):
        us = draw(study(FIXED))
    texts = (us.xaxis.label, us.yaxis.label, *us.get_legend().get_texts())
    assert not METRIC.search(" ".join(each.get_text() for each in texts))
    across, up = {
        "temperature_entropy": (1 / 4.1868, (1.8, 32)),
        "coefficients": (10.76391, (1 / 5.678263, 0)),
    }.get(plot, (1 / 293.0711, (1.8, 32)))
    for own, converted in list(zip(metric.lines, us.lines, strict=True))[:3]:
        x, y = own.get_xydata().T
        assert converted.get_xydata()[:, 0] == pytest.approx(across * x, rel=1e-5, abs=1e-6)
        assert converted.get_xydata()[:, 1] == pytest.approx(up[0] * y + up[1], rel=1e-5)


def test_the_terminal_converts_and_what_is_stored_does_not(command, results, monkeypatch):
    arguments = ("evaluate", results.folder, "--design", "R245fa-p1-001")
    stored = command(*arguments, "--json").out
    monkeypatch.setenv("MOORC_UNITS", "us")
    assert command(*arguments, "--json").out == stored
    printed = command(*arguments).out
    assert re.search(r"source, in +217.6 +356.0", printed)
    assert not re.search(r"_(C|K|bar|kPa|kg_s|m2)\b", printed)
    varied = command(
        "sensitivity", results.folder, "--vary", "source.temperature", "--out", "a.csv"
    )
    assert re.search(r"source.temperature +°F +356", varied.out)
    assert not units.is_us()
