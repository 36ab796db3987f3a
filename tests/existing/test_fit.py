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


def test_a_fouled_plant_of_real_kinds_is_found_by_default_and_is_written_as_it_is(tmp_path):
    keys = {
        "fluids": ["R245fa"],
        "source": {"temperature": "150 degC", "flow": "20 kg/s"},
        "sink": {"fluid": "Air", "temperature": "15 degC"},
    }
    results = moorc.run(
        moorc.Study(keys | {"optimise": {"generations": 15, "population": 24, "polish": False}}),
        progress=False,
    )
    conditions = worn_log()[CONDITIONS[:3]]
    log = moorc.rate(results, conditions.assign(**{"condenser.fouling": "0.001 m^2*K/W"}))
    found = moorc.fit(
        results, conditions.join(log[list(worn_log().columns.difference(CONDITIONS))])
    )
    assert found.fitted["value"]["condenser.fouling"] == pytest.approx(0.001, rel=0.01)
    assert found.fitted.eval("value / as_built")[EFFICIENCY] == pytest.approx(1, rel=2e-3)
    (tmp_path / "fitted.toml").write_text(found.study.to_toml())
    again = moorc.rate(moorc.load(tmp_path / "fitted.toml"), conditions)
    assert again["net_power_kW"].to_numpy() == pytest.approx(log["net_power_kW"], rel=1e-3)


def test_a_fit_that_has_failed_says_so():
    found = moorc.fit(by_its_areas(), noisy().assign(net_power_kW=2 * noisy()["net_power_kW"]))
    assert any("has run to the end of its range" in each for each in found.doubts)
    assert moorc.fit(by_its_areas(), noisy()).doubts == []


def test_standstill_gaps_and_wild_values_are_set_aside_and_counted():
    log = pd.concat([noisy(), noisy(1)], ignore_index=True)
    log.loc[:4, ["source.flow (kg/s)", "net_power_kW"]] = 0
    log.loc[5:9, "net_power_kW"] = -25  # its house load
    log.loc[20, "net_power_kW"], log.loc[21, "sink.temperature (degC)"] = 65535, -1
    log.loc[10:12, "sink.temperature (degC)"] = np.nan
    log.loc[13, "source.temperature (degC)"] = -9999
    log.loc[14:17, "net_power_kW"] *= 1.5
    found = moorc.fit(by_its_areas(), log)
    assert found.set_aside == {"standstill": 10, "incomplete": 3, "wild": 7, "off in the model": 0}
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
    written = moorc.load("plant-fitted.toml").internal.document["as_found"]["evaporator"]["fouling"]
    assert float(written.split()[0]) == pytest.approx(by_month["2025-02"])
    assert Path("plant-fitted.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("log", "options", "words"),
    [
        (lambda: noisy()[CONDITIONS], {}, "has no measured result"),
        (lambda: noisy().drop(columns=CONDITIONS), {}, "has no condition"),
        (lambda: noisy()[:5], {}, "a fit needs 8"),
        (noisy, {"by": "month"}, "has no times"),
        (noisy, {"keys": ["condenser.aera"]}, 'Did you mean "condenser.area"'),
        (lambda: noisy().rename(columns={"net_power_kW": "Net power"}), {}, "no unit that suits"),
    ],
)
def test_what_cannot_be_fitted_is_refused(log, options, words):
    with pytest.raises(moorc.InputError, match=words):
        moorc.fit(by_its_areas(), log(), **options)
