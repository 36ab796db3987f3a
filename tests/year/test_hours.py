"""One design in every hour, and the few conditions that stand for those in a search."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import moorc
from tests.commands import write_study
from tests.designs import FIXED, study
from tests.year.sites import GREENSBORO, a_year_of, sites

AIR_COOLED = {"sink.fluid": "Air", "condenser.face_velocity": "2.5 m/s", "year.weather": GREENSBORO}
PRICES = 80 + 100 * np.sin(np.arange(8760) * np.pi / 12)  # negative in five hours of each day


def priced(folder, currency="USD"):
    a_year_of({f"price ({currency}/MWh)": PRICES}).to_csv(folder / "prices.csv", index=False)
    return {"year.prices": str(folder / "prices.csv")}


def test_an_hour_is_what_rate_gives_and_the_totals_are_their_sums(results):
    hours = moorc.year(results)
    some = hours.iloc[::997]
    rated = moorc.rate(results, {"sink.temperature (degC)": some["sink_temperature_C"].to_numpy()})
    assert some["net_power_kW"].to_numpy() == pytest.approx(rated["net_power_kW"].to_numpy())
    totals = hours.attrs
    assert totals["yearly_energy_MWh"] == pytest.approx(0.95 * hours["net_power_kW"].sum() / 1e3)
    assert totals["hours_at_limit"]["generator"] == (hours["limit"] == "generator").sum() > 0
    assert list(hours.iloc[-1][["month", "day", "hour"]]) == [12, 31, 23]


@pytest.mark.parametrize("name", ["air-cooled", "tower-cooled", "varying source"])
def test_a_searchs_energy_is_that_of_all_hours(plant, name, tmp_path):
    aimed = plant.changed(
        sites(tmp_path)[name] | {"optimise.objectives": ["yearly_energy", "lcoe"]}
    )
    results = moorc.run(aimed.changed({"optimise.generations": 3}), progress=False)
    row = results.front.iloc[-1]
    totals = moorc.year(results, row["design"]).attrs
    assert totals["hours_at_limit"]["generator"] > 500
    assert row["yearly_energy_MWh"] == pytest.approx(totals["yearly_energy_MWh"], rel=5e-3)
    for column in row.index.intersection(["yearly_heat_input_MWh", "yearly_water_use_m3"]):
        assert row[column] == pytest.approx(totals[column], rel=0.02)


def test_a_year_at_the_design_point_is_its_power_for_all_hours(tmp_path):
    (tmp_path / "steady.csv").write_text("hours,source.flow (%)\n8000,100\n")
    steady, sheet = (
        study(FIXED, {"year.source": str(tmp_path / "steady.csv")}),
        moorc.evaluate(study(FIXED)),
    )
    found = moorc.evaluate(steady)
    assert found["yearly_energy_MWh"] == pytest.approx(8 * sheet["net_power_kW"], rel=1e-3)
    npv = [moorc.appraise(pd.DataFrame([each]))["npv"][0] for each in (found, sheet)]
    assert npv[0] == pytest.approx(npv[1], abs=1e-3 * sheet["investment"])


def test_it_stands_still_at_negative_prices_and_earns_more_than_the_mean(tmp_path):
    plant = study(FIXED, priced(tmp_path))
    hours, sheet = moorc.year(plant), moorc.evaluate(plant)
    assert plant.scenario.electricity_price_per_MWh == pytest.approx(80)
    assert ((hours["off_reason"] == "running loses money") == (PRICES < 0)).all()
    assert (hours["net_power_kW"][PRICES < 0] == 0).all()
    earned = PRICES[PRICES >= 0].mean()
    assert hours.attrs["price_earned_per_MWh"] == pytest.approx(earned)
    assert sheet["price_factor"] == pytest.approx(earned / 80)
    assert sheet["yearly_energy_MWh"] == pytest.approx(hours.attrs["yearly_energy_MWh"])


def test_bought_heat_stops_it_at_higher_prices(tmp_path, caplog):
    plant = study(FIXED, priced(tmp_path), {"scenario.heat_price_per_MWh": 10})
    hours, sheet = moorc.year(plant), moorc.evaluate(plant)
    assert ((hours["limit"] == "off") == (10 / sheet["thermal_efficiency"] > PRICES)).all()
    assert sheet["yearly_energy_MWh"] == pytest.approx(hours.attrs["yearly_energy_MWh"], rel=5e-3)
    moorc.appraise(pd.DataFrame([sheet, sheet]), moorc.Scenario(electricity_price_per_MWh=200))
    assert "merit order" not in caplog.text
    as_released = pd.DataFrame([sheet, sheet]).filter(regex="^(?!merit_)")
    moorc.appraise(as_released, moorc.Scenario(electricity_price_per_MWh=200))
    assert "They lack the merit order" in caplog.text


def test_prices_in_another_currency_give_only_their_shape(tmp_path, caplog):
    assert study(FIXED, priced(tmp_path, "EUR")).scenario.electricity_price_per_MWh == 100
    assert "its mean is 80 EUR/MWh. Only its ups and downs count" in caplog.text


def test_a_faulty_hour_is_named(tmp_path):
    table = a_year_of({"sink.temperature (degC)": np.where(np.arange(8760) == 40, -3, 10)})
    table.to_csv(tmp_path / "river.csv", index=False)
    with pytest.raises(moorc.InputError, match=r"river.csv, row 42: sink.temperature must be"):
        moorc.year(study(FIXED, {"year.weather": str(tmp_path / "river.csv")}))


def test_the_command_writes_hours_totals_and_plots(command, tmp_path):
    write_study("plant.toml", FIXED, AIR_COOLED, priced(tmp_path))
    totals = json.loads(command("year", "plant.toml", "--json", "--out", "hours.csv").out)
    assert pd.read_csv("hours.csv")["energy_MWh"].sum() == pytest.approx(
        totals["yearly_energy_MWh"]
    )
    assert "capacity_factor" in command("year", "plant.toml", "--plot", "year.svg").out
    assert "Duration curve" in (tmp_path / "year.svg").read_text()
    ended = command("year", "plant.toml", "--set", "year.weather=lost.epw")
    assert (ended.status, "lost.epw: no such file" in ended.err) == (2, True)


def test_the_plots_have_the_years_numbers(results):
    energy = moorc.year(results).attrs["yearly_energy_MWh"]
    months = moorc.plots.months(results, ax=Figure().subplots())
    assert sum(bar.get_height() for bar in months.containers[0]) == pytest.approx(energy)
    days = moorc.plots.year(results, ax=Figure().subplots())
    assert 0.95 * 24 * days.lines[0].get_ydata().sum() / 1e3 == pytest.approx(energy)
    for ax in (months, days):
        assert ax.xaxis.get_major_formatter().format_ticks(ax.get_xticks())[0] == "Jan"
