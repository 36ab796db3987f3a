"""Files onto the hours of a year, against pvlib and pandas."""

import numpy as np
import pandas as pd
import pvlib
import pytest

import moorc
from moorc.study.year_files import YearFiles
from tests.year.sites import GREENSBORO, MIAMI, PLANT, SAND_POINT, a_year_of

HOURS = np.arange(8760.0)
AIR = (10 + 10 * np.sin(HOURS / 500) + 4 * np.sin(HOURS * np.pi / 12)).round(1)


def read(**year):
    series = moorc.Study(PLANT | {"year": year}).internal.cases[0].series
    return {each.key: each.values for each in series.columns}, " ".join(series.notes)


@pytest.fixture
def saved(tmp_path):
    def save(table, **options):
        path = tmp_path / f"table{len(list(tmp_path.iterdir()))}.csv"
        if isinstance(table, str):
            path.write_text(table, "utf-8", newline="")
        else:
            table.to_csv(path, index=False, **options)
        return str(path)

    return save


def file_of(name):
    files = YearFiles("")
    files.series_of(moorc.Study(PLANT | {"year": {"weather": name}}).internal.points[0])
    return files.used[name]


@pytest.mark.parametrize("name", [GREENSBORO, SAND_POINT])
def test_tmy3_is_pvlibs(name):
    theirs, ours = pvlib.iotools.read_tmy3(file_of(name))[0], read(weather=name)[0]
    assert ours["sink.temperature"] == pytest.approx(theirs["temp_air"].to_numpy())
    assert ours["sink.relative_humidity"] == pytest.approx(theirs["relative_humidity"].to_numpy())


def test_tmy2_is_pvlibs_in_degrees():
    tenths = pvlib.iotools.read_tmy2(str(file_of(MIAMI)))[0]["DryBulb"].to_numpy()
    assert read(weather=MIAMI)[0]["sink.temperature"] == pytest.approx(tenths / 10)


def test_epw_has_its_hours_ending_and_its_missing_code(saved):
    header = ["LOCATION,Town,-,NLD,made up,0,52.3,4.8,1.0,-2.0", *["COMMENTS,"] * 7]
    air = np.where(HOURS == 100, 99.9, AIR)
    rows = [
        f"1999,{time.month},{time.day},{time.hour + 1},60,?,{value},0,70,101000" + ",0" * 25
        for time, value in zip(a_year_of({})["time"], air, strict=True)
    ]
    found, notes = read(weather=saved("\n".join(header + rows)))
    assert found["sink.temperature"] == pytest.approx(AIR, abs=0.3)
    assert '1 hour of "dry bulb" filled, first at 5 Jan 04:00' in notes


def test_minutes_of_weather_are_averaged_and_months_are_held(saved):
    values = np.random.default_rng(0).uniform(10, 20, 8760 * 4)
    table = a_year_of({"air (degC)": values}, step="15min", count=len(values))
    expected = table.set_index("time").resample("h").mean().iloc[:, 0].to_numpy()
    assert read(weather=saved(table))[0]["sink.temperature"] == pytest.approx(expected)
    monthly = a_year_of({"air (degC)": np.arange(12.0)}, step="MS", count=12)
    months = a_year_of({})["time"].dt.month.to_numpy() - 1
    assert read(weather=saved(monthly))[0]["sink.temperature"] == pytest.approx(months)


def test_a_leap_day_is_left_out_and_a_year_may_begin_in_july(saved):
    table = a_year_of({}, "2023-07-01", count=8784)
    table["air (degC)"] = table["time"].dt.month + table["time"].dt.day / 100
    found, notes = read(weather=saved(table))
    times = a_year_of({})["time"].dt
    assert found["sink.temperature"] == pytest.approx((times.month + times.day / 100).to_numpy())
    assert "29 February is left out" in notes


def test_stamps_that_end_their_hours_are_known_by_their_midnight(saved):
    table = a_year_of({"air (degC)": AIR}, "2023-01-01 01:00")
    assert read(weather=saved(table))[0]["sink.temperature"] == pytest.approx(AIR)


def local_prices():
    times = pd.date_range("2023-01-01", periods=8760, freq="h", tz="Europe/Berlin")
    return times, 50.0 * times.hour.to_numpy() - 5.17


def test_an_exchanges_german_export_with_its_clock_changes(saved):
    times, prices = local_prices()
    german = [f"{each:,.2f}".translate(str.maketrans(",.", ".,")) for each in prices]
    rows = [
        f"{time:%d.%m.%Y %H:%M};{time + pd.Timedelta('1h'):%d.%m.%Y %H:%M};{price};-"
        for time, price in zip(times, german, strict=True)
    ]
    header = "\ufeffDatum von;Datum bis;Deutschland/Luxemburg [€/MWh];Ungarn [€/MWh]"
    found = read(prices=saved("\r\n".join([header, *rows])))[0]["price"]
    assert found == pytest.approx(prices)  # in winter time, as weather is


def test_an_export_with_both_times_in_one_cell_and_prices_for_a_kwh(saved):
    times, prices = local_prices()
    cells = [
        f"{time:%d/%m/%Y %H:%M} - {time + pd.Timedelta('1h'):%d/%m/%Y %H:%M}" for time in times
    ]
    table = pd.DataFrame({"MTU (CET/CEST)": cells, "Day-ahead Price [EUR/kWh]": prices / 1000})
    assert read(prices=saved(table))[0]["price"].mean() == pytest.approx(prices.mean(), rel=1e-3)


def test_conditions_with_their_hours(saved):
    found, notes = read(
        source=saved("hours,temperature (degC),flow (%)\n5000,150,100\n2000,140,60\n")
    )
    assert pd.Series(found["source.flow"]).value_counts().to_dict() == {
        100: 5000,
        60: 2000,
        0: 1760,
    }
    assert "stands still in the other 1,760 hours" in notes


def test_a_short_gap_and_a_missing_code_are_filled_and_told(saved):
    table = a_year_of({"air (degC)": np.where(HOURS == 30, -9999, AIR)}).drop(index=[500, 501])
    found, notes = read(weather=saved(table))
    assert found["sink.temperature"] == pytest.approx(AIR, abs=1)
    assert "3 hours" in notes


@pytest.mark.parametrize(
    ("role", "table", "words"),
    [
        (
            "weather",
            a_year_of({"air (degC)": AIR}).drop(index=range(99, 199)),
            r"row 100.*100 hours",
        ),
        ("weather", a_year_of({"air temperature": AIR}), "has no unit"),
        ("weather", a_year_of({"air (degC)": AIR[:48]}, count=48), "(?s:.*)repeat = true"),
        (
            "prices",
            a_year_of({"DE (EUR/MWh)": AIR, "FR (EUR/MWh)": AIR}),
            "(?s:.*)columns.price = ",
        ),
        ("prices", a_year_of({"price (EUR/MWh)": -AIR}), "not above zero"),
        (
            "source",
            "time,flow (kg/s)\n01/02/2023 00:00,1\n01/02/2023 01:00,2\n",
            r"row 2.*\n *date_order",
        ),
        ("source", a_year_of({"flow (kg/s)": AIR}), r"row \d+.*negative"),
    ],
)
def test_what_cannot_be_known_is_refused_by_file_and_cause(saved, role, table, words):
    with pytest.raises(moorc.InputError, match=f"table0.csv.*{words}"):
        read(**{role: saved(table)})


def test_the_airs_weather_is_no_rivers():
    with pytest.raises(moorc.InputError, match="the sink is Water"):
        moorc.Study(PLANT).changed({"sink.fluid": "Water"})


@pytest.mark.parametrize(
    ("headings", "outcome"),
    [
        (["Brine temperature (degC)", "Cooling water inlet temperature (degC)"], 'is "Brine'),
        (["Flow temperature (degC)", "Return temperature (degC)"], 'temperature is "Flow temp'),
        (["TT101", "Flow (kg/s)"], 'not read: "TT101"'),
        (["Boiler outlet temperature (degC)", "Flow (kg/s)"], "may not be the source"),
        (["Air temperature (degC)", "Flow (kg/s)"], "may not be the source"),
        (["hours", "Flow (kg/s)"], "has both times and"),
    ],
)
def test_no_column_of_a_log_is_mistaken_or_dropped_in_silence(saved, headings, outcome):
    try:
        words = read(source=saved(a_year_of(dict.fromkeys(headings, 100 + AIR))))[1]
    except moorc.InputError as error:
        words = str(error)
    assert outcome in words


def test_a_temperature_may_be_left_unread(saved):
    log = saved(a_year_of({"T_out (degC)": AIR, "Flow (kg/s)": 20}))
    assert list(read(source=log, columns={"source_temperature": "none"})[0]) == ["source.flow"]


def test_words_that_only_look_like_a_quantitys(saved):
    weather = saved(a_year_of({"Wetter Temperatur (°C)": AIR}))
    assert list(read(weather=weather)[0]) == ["sink.temperature"]
    with pytest.raises(moorc.InputError, match="no column that is known to hold prices"):
        read(prices=saved(a_year_of({"Volume (MWh)": 100 + AIR})))
    with pytest.raises(moorc.InputError, match="only the air's humidity"):
        read(weather=saved(a_year_of({"Wet bulb (°C)": AIR})))


def test_prices_that_go_from_hours_to_quarter_hours(saved):
    times = pd.date_range("2025-01-01", periods=4 * 8760, freq="15min", tz="Europe/Berlin")
    table = pd.DataFrame(
        {"time": times.tz_localize(None), "price (EUR/MWh)": (100 + AIR).repeat(4)}
    )
    found = read(prices=saved(table[(times.month >= 10) | (times.minute == 0)]))[0]
    assert found["price"] == pytest.approx(100 + AIR)
