"""Fits to logs that the plain model writes, with 0.5 % of noise."""

import functools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moorc
from tests.existing.plants import CONDITIONS, by_its_areas, designed, plain, plain_log, with_noise

AREA, EFFICIENCY = "evaporator.area", "cycle.turbine_efficiency"


def truth():
    return {AREA: 0.75 * designed()["evaporator_area_m2"], EFFICIENCY: 0.74}


@functools.cache
def worn_log():
    return plain_log(plain(evaporator_area=truth()[AREA], turbine_efficiency=0.74), 60)


def noisy(seed=0):
    return with_noise(worn_log(), np.random.default_rng(seed))


def test_a_fouled_area_and_a_worn_turbine_are_found_and_their_intervals_hold_nine_times_of_ten():
    study, true = by_its_areas(), pd.Series(truth())
    fits = [moorc.fit(study, noisy(seed)).fitted.loc[true.index] for seed in range(50)]
    errors = pd.DataFrame([each["value"] / true - 1 for each in fits]).abs().max()
    assert errors[AREA] < 0.05
    assert errors[EFFICIENCY] < 0.01
    held = pd.DataFrame([true.between(each["low"], each["high"]) for each in fits]).sum()
    assert held.between(40, 49).all()  # where 98 % of such counts lie


def test_the_written_study_is_the_fitted_plant():
    found = moorc.fit(by_its_areas(), worn_log())
    rated = moorc.rate(found.study, worn_log()[CONDITIONS])
    assert rated["net_power_kW"].to_numpy() == pytest.approx(worn_log()["net_power_kW"], rel=1e-3)
    assert found.fitted["value"]["condenser.area"] == pytest.approx(
        designed()["condenser_area_m2"], rel=2e-3
    )


def test_the_written_study_keeps_the_generator_that_was_built():
    study = by_its_areas().changed({"operation.generator_rating": 1.02})
    strong = {"source.flow": "150 %", "sink.temperature": "5 degC"}
    found = [
        moorc.rate(each, strong).iloc[0] for each in (study, moorc.fit(study, worn_log()).study)
    ]
    assert found[1]["gross_power_kW"] == pytest.approx(found[0]["gross_power_kW"], rel=1e-3)
    assert found[1]["limit"] == "generator"


def test_standstill_gaps_and_wild_values_are_set_aside_and_counted():
    log = pd.concat([noisy(), noisy(1)], ignore_index=True)
    log.loc[:9, ["source.flow (kg/s)", "net_power_kW"]] = 0
    log.loc[10:12, "sink.temperature (degC)"] = np.nan
    log.loc[13, "source.temperature (degC)"] = -9999
    log.loc[14:17, "net_power_kW"] *= 1.5
    found = moorc.fit(by_its_areas(), log)
    assert found.set_aside == {"standstill": 10, "incomplete": 3, "wild": 5, "off in the model": 0}
    assert found.fitted["value"][EFFICIENCY] == pytest.approx(0.74, rel=0.005)


def test_keys_that_cannot_be_told_apart_are_said_to_be_so():
    keys = [AREA, "evaporator.fouling", EFFICIENCY]
    found = moorc.fit(by_its_areas(), noisy(), keys)
    assert found.confounded == [keys[:2]]
    assert found.fitted["low"][AREA] < truth()[AREA] < found.fitted["high"][AREA]
    assert found.fitted["value"][EFFICIENCY] == pytest.approx(0.74, rel=0.01)
    assert moorc.fit(by_its_areas(), noisy()).confounded == []


def test_the_command_fits_each_month_of_a_log_in_its_own_units(command):
    fouled = [plain_log(plain(evaporator_fouling=each), 20) for each in (1e-4, 5e-4)]
    log = with_noise(pd.concat(fouled, ignore_index=True), np.random.default_rng(0))
    log["Net power (MW)"] = log.pop("net_power_kW") / 1e3
    log.insert(0, "Time", pd.date_range("2025-01-12", periods=40).strftime("%d.%m.%Y"))
    log.to_csv("log.csv", sep=";", decimal=",", index=False)
    Path("plant.toml").write_text(by_its_areas().to_toml())
    found = json.loads(
        command(
            "fit", "plant.toml", "log.csv", "--fit", "evaporator.fouling", "--by", "month", "--json"
        ).out
    )
    by_month = {
        name: each["evaporator.fouling"]["value"] for name, each in found["by_month"].items()
    }
    assert by_month == pytest.approx({"2025-01": 1e-4, "2025-02": 5e-4}, rel=0.1)
    assert moorc.load("plant-fitted.toml").internal.cases[
        0
    ].settings.evaporator.fouling.si == pytest.approx(5e-4, rel=0.1)
    assert Path("plant-fitted.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("log", "options", "words"),
    [
        (lambda: noisy()[CONDITIONS], {}, "has no measured result"),
        (lambda: noisy()[:5], {}, "a fit needs 8"),
        (noisy, {"by": "month"}, "has no times"),
        (noisy, {"keys": ["condenser.aera"]}, 'Did you mean "condenser.area"'),
        (lambda: noisy().rename(columns={"net_power_kW": "Net power"}), {}, "no unit that suits"),
    ],
)
def test_what_cannot_be_fitted_is_refused(log, options, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.fit(by_its_areas(), log(), **options)
