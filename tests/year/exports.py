"""One invented year in the layouts that exchanges, weather services and historians export."""

import numpy as np
import pandas as pd

HOURS = np.arange(8760)
TIMES = pd.date_range("2025-01-01", periods=8760, freq="h")
AIR = (12 - 11 * np.cos(HOURS / 1394) + 7 * np.sin(np.pi * (HOURS - 9) / 12)).round(1)
HUMIDITY = (45 - 20 * np.sin(np.pi * (HOURS - 9) / 12)).round(1)
PRICE = (70 + 40 * np.sin(np.pi * HOURS / 12) + HOURS % 11).round(2)
TEMPERATURE = (147 + 4 * np.sin(HOURS / 40)).round(1)
FLOW = (18 + 3 * np.cos(HOURS / 17)).round(2)
IN_SHIFTS = 20.0 * ((TIMES.hour >= 6) & (TIMES.hour < 22))


def csv(columns, above="", **options):
    return above + pd.DataFrame(columns).to_csv(index=False, **options)


def local(zone, step="h"):
    return pd.date_range("2025-01-01", "2026-01-01", freq=step, tz=zone, inclusive="left")


def of_the_day(times):
    return pd.Series(1, times).groupby(times.date).cumsum().to_numpy()


def dew_points():
    from CoolProp.CoolProp import PropsSI

    # Over water, also below freezing: a straight line in 1/T carries CoolProp's curve on.
    known = np.linspace(274, 310, 30)
    curve = np.polyfit(1 / known, np.log(PropsSI("P", "T", known, "Q", 0, "Water")), 2)
    kelvins = np.linspace(320, 230, 900)
    pressures = np.polyval(curve, 1 / (AIR + 273.15)) + np.log(HUMIDITY / 100)
    return np.interp(-pressures, -np.polyval(curve, 1 / kelvins), kelvins).round(2) - 273.15


def in_parts(names, times=TIMES):
    return dict(zip(names, (times.year, times.month, times.day, times.hour), strict=True))


def nsrdb(zone, **columns):
    above = (
        "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,Version\n"
        f"NSRDB,7,-,-,-,38.0,-117.0,{zone},0,-8,4\n"
    )
    columns = {name.replace("_", " "): np.roll(each, zone + 8) for name, each in columns.items()}
    return csv(in_parts(["Year", "Month", "Day", "Hour"]) | {"Minute": 30} | columns, above)


def epw(start, years=1):
    times = pd.date_range(start, periods=8760 * years, freq="h")
    place = 24 * (times.day_of_year - 1) + times.hour
    air = AIR[place] + 5 * (np.arange(len(times)) < len(times) - 8760)
    rows = [
        f"{time.year},{time.month},{time.day},{time.hour + 1},0,?,{dry:.1f},0,{wet},101300"
        + ",0" * 25
        for time, dry, wet in zip(times, air, HUMIDITY[place], strict=True)
    ]
    return "\n".join(["LOCATION,Town,-,-,invented,0,38.0,-117.0,-8.0,0", *["COMMENTS,"] * 7, *rows])


def tariff(year):
    times = pd.date_range(f"{year}-01-01", periods=8760, freq="h")
    return csv({"time": times, "Price (EUR/MWh)": np.where(times.day_of_week < 5, 100, 55)})


def on_change(times, values):
    is_new = np.append(True, np.diff(values) != 0)
    return csv({"time": times[is_new], "Flow (kg/s)": values[is_new]})


def log_with_stops(is_on_change):
    """It stops on Sundays at ten past six. While it runs, there is a row every ten minutes."""
    times = pd.date_range("2025-01-01", periods=6 * 8760, freq="10min")
    stops = (times.day_of_week == 6) & (60 * times.hour + times.minute > 360) & (times.hour < 17)
    table = pd.DataFrame({"time": times, "Flow (kg/s)": FLOW.repeat(6) * ~stops})
    return csv(table[~(stops & np.roll(stops, 1) & is_on_change)])


def weather():
    humid = {"Temperature": AIR, "Relative_Humidity": HUMIDITY}
    ends = TIMES + pd.Timedelta(hours=1)
    tmy3 = {"Date (MM/DD/YYYY)": ends.strftime("%m/%d/%Y"), "Time (HH:MM)": ends.strftime("%H:%M")}
    tmy3 |= {"Dry-bulb (C)": AIR, "RHum (%)": HUMIDITY, "Pressure (mbar)": 1013}
    sam = in_parts(["Year", "Month", "Day", "Hour"]) | {
        "GHI": 0,
        "Tdry": AIR,
        "Tdew": 0,
        "RH": HUMIDITY,
    }
    above_sam = "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone\nTMY3,7,-,-,-,38,-117,-8\n"
    nasa = in_parts(["YEAR", "MO", "DY", "HR"]) | {"T2M": AIR, "RH2M": HUMIDITY}
    dwd = {
        "STATIONS_ID": 7,
        "MESS_DATUM": TIMES.strftime("%Y%m%d%H"),
        "TT_TU": AIR,
        "RF_TU": HUMIDITY,
    }
    return {
        "twin": lambda: nsrdb(-8, **humid),
        "nsrdb in UTC": lambda: nsrdb(0, **humid),
        "nsrdb with a dew point": lambda: nsrdb(-8, Temperature=AIR, Dew_Point=dew_points()),
        "era5": lambda: csv(
            {"valid_time": TIMES, "t2m": AIR + 273.15, "d2m": dew_points() + 273.15}
        ),
        "tmy3 with midnight as 00:00": lambda: csv(tmy3, "7,Town,-,-8,38,-117,0\n"),
        "sam": lambda: csv(sam, above_sam),
        "nasa": lambda: csv(nasa, "-BEGIN HEADER-\nT2M  Temperature (C)\n-END HEADER-\n"),
        "dwd": lambda: csv(dwd, sep=";"),
        "epw from July": lambda: epw("2017-07-01"),
        "epw of two years": lambda: epw("2017-01-01", years=2),
    }


def prices():
    berlin, york, quarters = (
        local("Europe/Berlin"),
        local("America/New_York"),
        local("Europe/Berlin", "15min"),
    )
    priced, by_quarter = {"Price (EUR/MWh)": PRICE}, {"Price (EUR/MWh)": PRICE.repeat(4)}
    utc = {
        "start_utc": york.tz_convert("UTC").tz_localize(None),
        "start_ept": york.tz_localize(None),
    }
    ercot = {
        "Delivery Date": york.strftime("%m/%d/%Y").repeat(4),
        "Delivery Hour": (york.hour + 1).repeat(4),
    }
    ercot |= {
        "Delivery Interval": np.tile([1, 2, 3, 4], 8760),
        "Settlement Point Price": PRICE.repeat(4),
    }
    elspot = {
        "": berlin.strftime("%d-%m-%Y"),
        "Hours": [f"{hour:02} - {hour + 1:02}" for hour in berlin.hour],
    }
    sequences = {
        "MTU (CET/CEST)": berlin.strftime("%d/%m/%Y %H:%M - ...").repeat(2),
        "Sequence": ["A", "B"] * 8760,
    }
    return {
        "twin": lambda: csv({"time": TIMES} | priced),
        "UTC beside local time": lambda: csv(utc | priced),
        "stamps that end in Z": lambda: csv(
            {"time": berlin.tz_convert("UTC").strftime("%Y-%m-%dT%H:%MZ")} | priced
        ),
        "stamps with offsets": lambda: csv({"time": york} | priced),
        "unix milliseconds": lambda: csv({"time": berlin.as_unit("ms").asi8} | priced),
        "a currency alone": lambda: csv(
            {"Start (CET)": berlin.tz_localize(None), "SE3 Price (EUR)": PRICE}, sep=";"
        ),
        "cents": lambda: csv({"time": TIMES, "Price (ct/kWh)": PRICE / 10}),
        "dollars": lambda: csv({"time": TIMES, "Price ($/MWh)": PRICE / 0.9}),
        "no leap day": lambda: csv({"time": TIMES.strftime("2024-%m-%d %H:%M")} | priced),
        "25 hours": lambda: csv({"Date": berlin.date, "Hour": of_the_day(berlin)} | priced),
        "96 periods": lambda: csv(
            {"Date": quarters.date, "Period": of_the_day(quarters)} | by_quarter
        ),
        "hours and intervals": lambda: csv(ercot),
        "a unit in the title": lambda: csv(
            elspot | {"SE3": PRICE, "SYS": 1}, "Prices in EUR/MWh;;;\n", sep=";", decimal=","
        ),
        "hours with letters": lambda: csv(
            {"Data": TIMES.date, "Ora": [f"H{hour + 1}" for hour in TIMES.hour]} | priced
        ),
        "fractions of a day": lambda: csv({"Date": TIMES.date, "Time": TIMES.hour / 24} | priced),
        "clocks without a colon": lambda: csv(
            {"Date": TIMES.date, "Time": 100 * TIMES.hour} | priced
        ),
        "the year after the clock": lambda: csv(
            {"time": TIMES.strftime("%a %b %d %H:%M:%S %Y")} | priced
        ),
        "a value beside words": lambda: csv(
            {"time": TIMES, "Weekday": TIMES.day_name(), "Value": PRICE}
        ),
        "two sequences": lambda: csv(
            sequences | {"Price (EUR/MWh)": PRICE.repeat(2) + np.tile([0, 5], 8760)}
        ),
    }


def logs():
    both = {"Inlet temperature (°C)": TEMPERATURE, "Flow (kg/s)": FLOW}
    is_bad = HOURS % 500 == 250
    tags = {"TagName": ["TI101", "FI102"] * 8760, "Timestamp": TIMES.repeat(2)}
    tags |= {"Value": np.column_stack([TEMPERATURE, FLOW]).ravel(), "Quality": "Good"}
    words = np.where(is_bad, "[-11059] No Good Data For Calculation", FLOW.astype(str))
    flagged = {"Flow (kg/s)": FLOW * ~is_bad, "Quality": np.where(is_bad, "Bad", "Good")}
    return {
        "twin": lambda: csv({"time": TIMES} | both),
        "long table": lambda: csv(tags),
        "words for no data": lambda: csv({"time": TIMES} | both | {"Flow (kg/s)": words}),
        "zeros flagged bad": lambda: csv({"time": TIMES} | both | flagged),
        "codes of quality": lambda: csv({"time": TIMES} | both | flagged | {"Quality": 1 - is_bad}),
        "a status in a heading": lambda: csv(
            {"time": TIMES, "Kiln.Status.Flow (kg/s)": FLOW, "T (degC)": TEMPERATURE}
        ),
        "tags with their units": lambda: csv(
            {"Note": ["a", "b"] * 8760} | tags | {"Unit": ["degC", "kg/s"] * 8760}
        ),
        "the turbine's inlet": lambda: csv(
            {"time": TIMES, "Turbine inlet temperature (°C)": 110} | both
        ),
        "a setpoint": lambda: csv({"time": TIMES, "Inlet temperature setpoint (°C)": 160} | both),
    }
