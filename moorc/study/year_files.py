"""Where the files of a study's year are, and what follows for the study from what they hold."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from moorc.errors import InputError
from moorc.files.run_folder import SERIES_INDEX
from moorc.fluids.secondary_fluids import AIR
from moorc.series.rows import AIR as AIR_TEMPERATURE
from moorc.series.rows import HUMIDITY, ROLES, WET_BULB
from moorc.series.series import Series, read_series
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import pressure_of

_PVLIB = "pvlib:"
_SAME_PRESSURE = 0.04  # about 350 m of height
_USUAL_HOURS = 8000


def kept_copies(folder: Path) -> dict[str, str]:
    """Return, for each file that a run folder's study names, the path of its copy from that folder."""
    with contextlib.suppress(AttributeError, OSError, RecursionError, ValueError):
        return {
            name: str(each)
            for name, each in json.loads((folder / SERIES_INDEX).read_bytes()).items()
        }
    return {}


class YearFiles:
    def __init__(self, origin: str) -> None:
        self._folder = Path(origin).parent
        self.used: dict[str, Path] = {}  # by the names that the study gives

    def series_of(self, settings: Settings) -> Series | None:
        if not (year := settings.year):
            return None
        files = {role: (name, self.path_of(name)) for role, name in year.files.items()}
        series = read_series(files, year.options)
        if series.is_of_air and settings.sink.fluid != AIR:
            raise InputError(
                f"{files['weather'][1]}: has the air's temperature, but the sink is {settings.sink.fluid}. "
                'Give sink.fluid = "Air" or a [cooling] plant; or a table with "sink.temperature (degC)".'
            )
        keys = {each.key for each in series.columns if each.file == Path(year.weather or "").name}
        if keys and keys <= {WET_BULB, HUMIDITY} and settings.cooling_type != "cooling_tower":
            raise InputError(
                f"{files['weather'][1]}: has only the air's humidity, which this plant does not use. "
                "Name its temperature as year.columns.air_temperature."
            )
        return series

    def path_of(self, name: str) -> Path:
        if name not in self.used:
            path = self._folder / kept_copies(self._folder).get(name, _located(name))
            self.used[name] = path
        return self.used[name]


def _located(name: str) -> Path:
    if name.startswith(_PVLIB):
        from importlib.metadata import distribution

        data = Path(str(distribution("pvlib").locate_file("pvlib/data")))
        return data / Path(name.removeprefix(_PVLIB)).name
    with contextlib.suppress(RuntimeError):  # there is no such user
        return Path(name).expanduser()
    return Path(name)


def from_here(changes: Mapping[str, Any]) -> dict[str, Any]:
    """A file that is named outside a study is first sought from the working folder."""
    found = dict(changes)
    for key, name in changes.items():
        if key.lower() in ("sites", "plugins", *(f"year.{role}" for role in ROLES)):
            found[key] = list(map(_if_here, name)) if isinstance(name, list) else _if_here(name)
    return found


def _if_here(name: Any) -> Any:
    is_here = isinstance(name, str) and os.path.isfile(name)  # noqa: PTH113 (it never raises)
    return str(Path(name).absolute()) if is_here else name


def mean_price(settings: Settings, series: Series | None) -> float | None:
    """Return the mean of the year's file of prices, if that is in the scenario's currency."""
    prices = series.prices if series else None
    if prices and prices.unit == (settings.scenario.currency or settings.cost.currency):
        return float(f"{prices.values.mean():.6g}")
    return None


def year_doubts(settings: Settings, series: Series) -> Iterator[str]:
    scenario = settings.scenario
    yield from series.notes
    if scenario.hours_per_year != _USUAL_HOURS:
        yield "scenario.hours_per_year counts for nothing with a [year]. Use operation.availability."
    if (prices := series.prices) and scenario.electricity_price_per_MWh != mean_price(
        settings, series
    ):
        own = f"{scenario.electricity_price_per_MWh:g} {scenario.currency or settings.cost.currency}/MWh"
        mean = f"{prices.values.mean():.4g} {prices.unit and prices.unit + '/MWh'}".strip()
        level = "its yearly prices" if scenario.yearly_prices_per_MWh else own
        yield f"{prices.file}: its mean is {mean}. Only its ups and downs count, around the scenario's {level}."
    pressure = series.air_pressure
    if pressure and abs(pressure / pressure_of(settings.sink) - 1) > _SAME_PRESSURE:
        file = next(each.file for each in series.columns if each.key == AIR_TEMPERATURE)
        yield (
            f"{file}: its site's air is at {pressure / 1e5:.3g} bar. Give that as sink.pressure, "
            "so that fans and cooler are sized for it."
        )
