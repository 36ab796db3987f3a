"""Each export gives the year of its twin, at once or after the lines that its refusal offers are pasted."""

import re
import tomllib
from datetime import timezone
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import moorc
from tests.year import exports
from tests.year.exports import IN_SHIFTS, TIMES, csv

STUDY = """
basis = "textbook"
fluids = ["Isobutane"]
source = { temperature = "150 degC", flow = "20 kg/s" }
sink = { fluid = "air", temperature = "15 degC", relative_humidity = "70 %" }
cooling = { type = "cooling_tower", approach = "6 K", range = "8 K", water_air_ratio = 1.2 }
cycle = { evaporation_temperature = "100 degC", condensation_temperature = "32 degC", superheat = "3 K" }
evaporator = { type = "fixed_u", pinch = "5 K" }
condenser = { type = "fixed_u", pinch = "3 K" }
cost = { currency = "EUR", exchange_rate = 0.9 }
[year]
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def study_with(*lines, **files):
    """As a user would, paste the first line that a refusal offers for each key, until it is read."""
    pasted = {line.partition(" =")[0]: line for line in lines}
    for role, text in files.items():
        name = f"{role}-{abs(hash(text))}.csv"
        Path(name).write_text(text, "utf-8")
        pasted.setdefault(role, f'{role} = "{name}"')
    while True:
        Path("study.toml").write_text(STUDY + "\n".join(pasted.values()), "utf-8")
        try:
            return moorc.load("study.toml")
        except moorc.InputError as error:
            offered = [line.strip() for line in str(error).splitlines()[1:]]
            firsts = {line.partition(" =")[0]: line for line in reversed(offered)}
            if firsts.items() <= pasted.items():
                raise
            pasted |= firsts


def totals(**files):
    found = moorc.year(study_with(**files)).attrs
    return [found[name] for name in ("yearly_energy_MWh", "price_earned_per_MWh", "starts")]


def values_of(study):
    return {each.key: each.values for each in study.internal.cases[0].series.columns}


@pytest.mark.parametrize(
    ("role", "name"),
    [
        (role, name)
        for role, layouts in (
            ("weather", exports.weather),
            ("prices", exports.prices),
            ("source", exports.logs),
        )
        for name in list(layouts())[1:]
    ],
)
def test_an_export_gives_its_twins_year(role, name):
    layouts = {"weather": exports.weather, "prices": exports.prices, "source": exports.logs}[role]()
    # The other file has a daily pattern, so that a shift by an hour shows.
    other = {"source": csv({"time": TIMES, "Flow (kg/s)": IN_SHIFTS})}
    other = {"prices": exports.prices()["twin"]()} if role == "source" else other
    found, twin = (totals(**other, **{role: layouts[each]()}) for each in (name, "twin"))
    assert found == pytest.approx(twin, rel=1e-4)


def test_a_log_and_prices_of_different_years_meet_by_weekday():
    times = pd.date_range("2023-01-01", periods=8760, freq="h")
    log = csv({"time": times, "Flow (kg/s)": 20 * (times.day_of_week < 5)})
    assert totals(source=log, prices=exports.tariff(2025))[1] == pytest.approx(100)
    seasonal = csv({"time": times, "Flow (kg/s)": 10 + times.day_of_year / 40})
    by_date = values_of(study_with(prices=exports.tariff(2025)))["price"]
    assert list(
        values_of(study_with(source=seasonal, prices=exports.tariff(2025)))["price"]
    ) == list(by_date)


def test_prices_keep_their_dates_beside_the_weather_of_their_year():
    times = pd.date_range("2023-01-01", periods=8760, freq="h")
    log = csv({"time": times, "Flow (kg/s)": 20 * (times.day_of_week < 5)})
    found = values_of(
        study_with(weather=exports.weather()["twin"](), source=log, prices=exports.tariff(2025))
    )
    assert (
        list(found["price"] == 100) == list(found["source.flow"] > 0) == list(TIMES.day_of_week < 5)
    )


def test_logs_that_are_written_on_change():
    assert totals(source=exports.log_with_stops(True)) == totals(
        source=exports.log_with_stops(False)
    )
    assert totals(source=exports.log_with_stops(True))[2] == 52
    for flows in (
        IN_SHIFTS,
        20.0 * (TIMES.month != 6) + TIMES.day_of_year % 2 * (TIMES.month != 6),
        20.0 + (TIMES.month % 3 == 0),
    ):
        found = values_of(study_with(source=exports.on_change(TIMES, np.asarray(flows))))
        assert found["source.flow"] == pytest.approx(flows)


def test_a_source_that_is_off_for_half_of_each_half_hour_is_no_steady_one():
    times = pd.date_range("2025-01-01", periods=7 * 1440, freq="min")
    is_on = times.minute % 30 < 15
    log = csv({"time": times, "T (degC)": np.where(is_on, 150, 30), "Flow (kg/s)": 20 * is_on})
    hours = moorc.year(study_with(source=log))
    as_hours = totals(source="hours,T (degC),Flow (kg/s)\n4380,150,20\n")
    assert (
        hours["energy_MWh"].sum() == pytest.approx(as_hours[0]) == hours.attrs["yearly_energy_MWh"]
    )
    assert (hours.attrs["starts"], as_hours[2], hours.attrs["hours_running"]) == (
        4 * 4380,
        None,
        4380,
    )
    assert hours[
        ["source_temperature_C", "source_flow_kg_s", "running_share"]
    ].to_numpy() == pytest.approx(np.tile([150, 10, 0.5], (8760, 1)))
    assert moorc.evaluate(study_with(source=log))["yearly_energy_MWh"] == pytest.approx(
        as_hours[0], rel=1e-3
    )


def test_a_restless_log_gives_what_all_its_rows_would():
    random, times = (
        np.random.default_rng(0),
        pd.date_range("2025-01-01", periods=12 * 8760, freq="5min"),
    )
    log = {
        "source.temperature (degC)": random.choice([125, 138, 150, 160], len(times)),
        "source.flow (kg/s)": random.integers(0, 24, len(times)),
    }
    study = study_with(source=csv({"time": times} | log))
    counts = pd.DataFrame(log).value_counts()
    powers = moorc.rate(study, counts.index.to_frame(index=False))["net_power_kW"]
    exact = np.average(powers, weights=counts)
    assert moorc.year(study)["net_power_kW"].mean() == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize(
    ("heading", "first", "second"), [("Duration (days)", 292, 73), ("Duration (%)", 80, 20)]
)
def test_a_duration_has_its_unit(heading, first, second):
    flows = values_of(
        study_with(source=f"Mode,{heading},Flow (%)\nFull,{first},100\nPart,{second},70\n")
    )
    assert (flows["source.flow"] == 100).sum() == 7008


def test_a_cell_of_data_is_not_taken_for_a_named_heading():
    text = pd.Series(exports.PRICE, exports.local("Europe/Berlin")).to_csv()
    study = study_with('columns.price = "0 (EUR/MWh)"', prices=text)
    assert values_of(study)["price"] == pytest.approx(exports.PRICE)


def test_a_file_of_prices_sets_the_level_of_a_run_that_gave_none():
    Path("prices.csv").write_text(exports.prices()["twin"]())
    for given, level in (
        ({}, exports.PRICE.mean()),
        ({"scenario.electricity_price_per_MWh": 61}, 61),
    ):
        study = moorc.Study(tomllib.loads(STUDY.removesuffix("[year]\n"))).changed(given)
        moorc.run(study, out=f"run{level}", progress=False)
        hours = moorc.year(moorc.open_run(f"run{level}"), changes={"year.prices": "prices.csv"})
        assert hours["price_per_MWh"].mean() == pytest.approx(level, rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "hours,sink.temperature,source.flow\nh,degC,kg/s\n4380,10,20\n4380,20,15\n",
        "Hours,Inlet temperature (°C),Flow (t/h)\n4380,150,72\n4380,140,50\n",
    ],
)
def test_rate_and_year_read_the_same_table(command, text):
    energy = totals(source=text)[0]
    Path("table.csv").write_text(text, "utf-8")
    assert command("rate", "study.toml", "--table", "table.csv", "--out", "rated.csv").status == 0
    assert 4.38 * pd.read_csv("rated.csv")["net_power_kW"].sum() == pytest.approx(energy)


def test_sources_are_known_by_their_names_and_all_stand_still_in_the_other_hours():
    Path("ship.csv").write_text("hours,exhaust.flow (%),Jacket temperature (degC)\n6000,80,85\n")
    sources = [
        {"name": name, "temperature": "90 degC", "flow": "9 kg/s"} for name in ("exhaust", "jacket")
    ]
    keys = {"source": sources, "sink": {"temperature": "10 degC"}, "fluids": ["R245fa"]}
    found = values_of(moorc.Study(keys | {"year": {"source": "ship.csv"}}))
    assert set(found["source[2].temperature"]) == {85}
    assert (found["source[1].flow"] == 0).sum() == (found["source[2].flow"] == 0).sum() == 2760


@pytest.mark.parametrize(
    ("role", "heading", "value"),
    [("source", "Flow (kg/s)", 4000), ("source", "T (degC)", 2000), ("weather", "Air (degC)", 288)],
)
def test_a_bad_value_is_named_by_its_file_and_its_row(role, heading, value):
    times = pd.date_range("2022-07-01", periods=8760, freq="h")
    text = csv({"time": times, heading: np.where(np.arange(8760) == 100, value, 20)}, "A title\n")
    with pytest.raises(moorc.InputError, match=rf"{role}-\d+\.csv, row 103: "):
        moorc.year(study_with(**{role: text}))


def test_times_in_several_columns_and_in_a_format_of_their_own():
    flows = {"Flow (kg/s)": exports.FLOW}
    parts = exports.in_parts(["A", "B", "C", "D"])
    for line, times in (
        ('columns.time = ["A", "B", "C", "D"]', parts),
        (
            'source = { file = "log.csv", time_format = "%j/%y %Hh" }',
            {"When": TIMES.strftime("%j/%y %Hh")},
        ),
    ):
        Path("log.csv").write_text(csv(times | flows))
        found = values_of(study_with('source = "log.csv"', line))
        assert found["source.flow"] == pytest.approx(exports.FLOW)


def test_a_files_table_is_written_as_it_is_read_and_may_be_set_key_by_key():
    Path("log.csv").write_text(csv({"time": TIMES, "Name": "A b", "Flow (kg/s)": 9}))
    study = study_with('source = "log.csv"').changed({"year.source.where": {"Name": "a B"}})
    assert tomllib.loads(study.to_toml())["year"]["source"] == {
        "file": "log.csv",
        "where": {"Name": "a B"},
    }
    with pytest.raises(moorc.InputError, match=re.escape('Did you mean "Europe/Berlin"')):
        study.changed({"year.time_zone": "Europe/Berln"})


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Time (CET/CEST)", exports.local("Europe/Berlin").tz_localize(None)),
        ("time (utc−05:00)", TIMES - pd.Timedelta(hours=6)),
        ("Time", exports.local("Europe/Berlin")),
    ],
)
def test_a_log_on_change_keeps_the_zone_that_it_states(heading, times):
    is_new = np.append(True, np.diff(IN_SHIFTS) != 0)
    Path("log.csv").write_text(
        csv({heading: times[is_new], "Flow (kg/s)": IN_SHIFTS[is_new]}), "utf-8"
    )
    study = study_with('source = { file = "log.csv", hold = true }', 'time_zone = "Europe/Berlin"')
    assert values_of(study)["source.flow"] == pytest.approx(IN_SHIFTS)


def test_the_last_change_is_held_to_the_end_of_the_year():
    Path("log.csv").write_text("Date,Flow (kg/s)\n2025-01-01,20\n2025-02-01,0\n2025-03-01,9\n")
    series = study_with('source = { file = "log.csv", hold = true }').internal.cases[0].series
    assert (series.columns[0].values == 9).sum() == 7344
    assert "is held from 1 Mar 00:00 for 7,344 hours" in " ".join(series.notes)


def test_values_with_times_of_their_own_are_refused():
    pairs = {"T time": TIMES, "T (degC)": 150, "F time": TIMES[0] + 0.5 * (TIMES - TIMES[0])}
    with pytest.raises(moorc.InputError, match='other times under "F time"'):
        study_with(source=csv(pairs | {"Flow (kg/s)": 9}))


def test_files_of_prices_are_swept_at_one_level():
    for name, price in (("low.csv", 50), ("high.csv", 70)):
        Path(name).write_text(f"hours,Price (EUR/MWh)\n8760,{price}\n")
    study, sweep = study_with('prices = "low.csv"'), {"sweep.year.prices": ["low.csv", "high.csv"]}
    with pytest.raises(moorc.InputError, match="have different means"):
        study.changed(sweep)
    results = moorc.run(
        study.changed(sweep | {"scenario.electricity_price_per_MWh": 60}), progress=False
    )
    assert list(results.front["year_prices"]) == ["low.csv", "high.csv"]


ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "America/Los_Angeles",
    "Australia/Sydney",
    "Asia/Kolkata",
    "Pacific/Auckland",
)
UNITS = {"degC": (1, 0), "°F": (1.8, 32), "K": (1, 273.15)}
DATES = ("%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%d-%b-%Y", "%Y/%m/%d")


def written_at_random(random):
    """Return a log of one year's temperatures, and the lines of `[year]` that go with it."""

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    zone, per_hour, month = one_of(*ZONES), one_of(1, 1, 2, 4), one_of(1, 1, 7)
    standard = min(pd.Timestamp(2025, each, 1, tz=zone).utcoffset() for each in (1, 7))
    times = pd.date_range(f"2025-{month}-01", periods=8760 * per_hour, freq=f"{60 // per_hour}min")
    values = exports.TEMPERATURE[24 * (times.day_of_year - 1) + times.hour]
    unit, lines = one_of(*UNITS), [f'time_zone = "{zone}"'] * one_of(1, 1, 0)
    values = UNITS[unit][0] * values + UNITS[unit][1]
    clock, ends = one_of("local", "local", "standard", "utc", "offsets", "unix"), one_of(0, 0, 1)
    instants = (times - standard + ends * times.freq).tz_localize("UTC")
    shown = instants.tz_convert({"utc": "UTC", "standard": timezone(standard)}.get(clock, zone))
    date, time = (
        shown.strftime(one_of(*DATES)),
        shown.strftime(one_of("%H:%M", "%H:%M:%S", "%I:%M %p")),
    )
    stamps = one_of({"Time": date + " " + time}, {"Date": date, "Time": time})
    if clock in ("utc", "offsets", "unix"):
        lines = [f'time_zone = "{zone}"']
        stamps = {"Time": instants.as_unit("s").asi8 if clock == "unix" else shown}
    table = pd.DataFrame(stamps | {f"Temperature ({unit})": values.round(4)})
    if one_of(0, 0, 1):
        long = pd.DataFrame(stamps | {"Tag": f"Temperature ({unit})", "Value": values.round(4)})
        table = pd.concat([long, long.assign(Tag="Pressure (bar)")]).sort_index(kind="stable")
    separator, mark = one_of((",", "."), (";", ","), ("\t", "."))
    text = csv(
        table[:: one_of(1, 1, -1)], one_of("", "Exported log\n\n"), sep=separator, decimal=mark
    )
    return text, lines + ['stamps = "end"'] * ends, unit


@pytest.mark.parametrize("seed", range(40))
def test_one_year_in_any_zone_step_layout_and_unit_is_read_back(seed):
    text, lines, unit = written_at_random(np.random.default_rng(seed))
    found = values_of(study_with(*lines, source=text))["source.temperature"]
    assert (found - UNITS[unit][1]) / UNITS[unit][0] == pytest.approx(exports.TEMPERATURE, abs=1e-3)
