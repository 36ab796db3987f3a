"""Leakage and friction in scrolls and screws."""

import math

import pytest

import moorc
from moorc.correlations.machines import Chamber, chamber_efficiency, leakage
from tests.operation.test_reference import PLANT


def test_a_screw_by_hand():
    designed, rated = Chamber(6.5, 4.8, 10e5, 1, False), Chamber(4, 4.8, 8e5, 0.8, False)
    leaking = (math.log(4.8) + 1 - 4.8 / 6.5 - 0.6 * math.log(6.5)) / (
        1.54 * 4.8 / 6.5 + 0.6 * math.log(6.5)
    )
    assert leakage(designed, 0.6) == pytest.approx(leaking)
    assert chamber_efficiency(designed, leaking) == pytest.approx(0.6)
    work = math.log(4.8) + 1 - (1 + 1.54 * leaking) * 4.8 / 4
    assert chamber_efficiency(rated, leaking) == pytest.approx(
        work / math.log(4) / (1 + leaking / 0.8)
    )


def test_a_built_screw_falls_off_as_the_measured_one_does():
    """Ziviani's had 0.522 at 10.2 bar and a pressure ratio of 6.7, and 0.242 at 7.3 bar and 3.7."""
    cycle = {
        "evaporation_pressure": "10.2 bar",
        "turbine_inlet_temperature": "124 degC",
        "condensation_pressure": "1.52 bar",
    }
    cycle |= {"expander": "screw", "turbine_efficiency": 0.593, "generator_efficiency": 0.88}
    keys = {"cycle": cycle, "expanders": {"screw": {"built_in_volume_ratio": 4.8}}, "operation": {}}
    study = moorc.Study(PLANT | keys).changed({"source.flow": "0.3 kg/s"})
    rated = moorc.rate(study, {"source.flow (%)": range(30, 80), "sink.temperature": "25 degC"})
    ratios = rated["evaporation_pressure_bar"] / rated["condensation_pressure_bar"]
    nearest = rated.loc[(ratios - 3.7).abs().idxmin()]
    assert ratios[nearest.name] == pytest.approx(3.7, abs=0.05)
    assert nearest["turbine_efficiency"] * nearest["generator_efficiency"] == pytest.approx(
        0.242, abs=0.05
    )
