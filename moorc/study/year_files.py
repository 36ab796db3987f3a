"""Where the files of a study's year are, and what follows for the study from what they hold."""

import contextlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from moorc.errors import InputError
from moorc.files.run_folder import SERIES_INDEX
from moorc.fluids.secondary_fluids import AIR
from moorc.series.rows import AIR as AIR_TEMPERATURE
from moorc.series.rows import HUMIDITY, OWN_CURRENCY, ROLES, WEATHER, WET_BULB, as_toml
from moorc.series.series import Series, read_series
from moorc.study.cost_curves import exchange_rates
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import pressure_of
from moorc.units import money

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
    def __init__(self, origin: str, stored: Iterable[tuple[Any, Series]] = ()) -> None:
        """A run's years are `stored` with its cases, each beside its `[year]`, and are not read anew."""
        self._folder = Path(origin).parent
        self.used: dict[str, Path] = {}  # by the names that the study gives
        self.is_of_a_run = stored != ()
        self._stored, self._known = iter(stored), dict[str, Series]()

    def series_of(self, settings: Settings) -> Series | None:
        if not (year := settings.year):
            return None
        for file in year.files.values():
            self.path_of(file.file)
        return self._as_stored(settings) or self.read(settings)

    def _as_stored(self, settings: Settings) -> Series | None:
        wanted = _identity(settings)
        while wanted not in self._known and (found := next(self._stored, None)):
            self._known.setdefault(_identity(found[0]), found[1])
        return self._known.get(wanted)

    def read(self, settings: Settings) -> Series:
        assert settings.year
        year, has_tower = settings.year, settings.cooling_type == "cooling_tower"
        files = {
            role: year.options(role, self.path_of(file.file))._replace(
                sources=source_names(settings), needs_humidity=has_tower
            )
            for role, file in year.files.items()
        }
        series = read_series(tuple(files.values()))
        if weather := files.get(WEATHER):
            if series.is_of_air and settings.sink.fluid != AIR:
                raise weather.refusal(
                    f"has the air's temperature, but the sink is {settings.sink.fluid}. "
                    'Give sink.fluid = "Air" or a [cooling] plant; or a table with "sink.temperature (degC)".'
                )
            keys = {each.key for each in series.columns if each.file == weather.name}
            if keys <= {WET_BULB, HUMIDITY} and not has_tower:
                raise weather.refusal(
                    "has only the air's humidity, which this plant does not use. "
                    "Name its temperature as year.columns.air_temperature."
                )
        return series

    def path_of(self, name: str) -> Path:
        if name not in self.used:
            path = self._folder / kept_copies(self._folder).get(name, _located(name))
            self.used[name] = path
        return self.used[name]


def source_names(settings: Settings) -> tuple[str, ...]:
    return tuple(each.name or "" for each in settings.source)


def _identity(settings: Settings) -> str:
    """All that decides how a year's files are read."""
    return repr((settings.year, source_names(settings), settings.cooling_type))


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
        if key.lower().removesuffix(".file") in (
            "sites",
            "plugins",
            *(f"year.{role}" for role in ROLES),
        ):
            found[key] = list(map(_if_here, name)) if isinstance(name, list) else _if_here(name)
    return found


def _if_here(name: Any) -> Any:
    if isinstance(name, Mapping) and "file" in name:
        return {**name, "file": _if_here(name["file"])}
    is_here = isinstance(name, str) and os.path.isfile(name)  # noqa: PTH113 (it never raises)
    return str(Path(name).absolute()) if is_here else name


def mean_price(settings: Settings, series: Series | None) -> float | None:
    """Return the mean of the year's prices in the scenario's currency, if the study's rates lead there."""
    if not (series and series.prices):
        return None
    scenario, currency = settings.scenario, settings.scenario.currency or settings.cost.currency
    rate = exchange_rates(settings.cost).get(series.prices.unit)
    if currency != settings.cost.currency:
        rate = rate and scenario.exchange_rate and rate * scenario.exchange_rate
    if series.prices.unit in (currency, OWN_CURRENCY):
        rate = 1.0
    return float(f"{rate * series.mean_price:.6g}") if rate else None


def level_of_prices(settings: Settings, series: Series | None) -> float | None:
    """Return the price of a scenario that gives none. Refuse a file of prices whose unit is not known."""
    if series and (prices := series.prices) and prices.heading and not prices.unit:
        currency = settings.scenario.currency or settings.cost.currency
        currency = money.currency_in(prices.heading) or currency
        name = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", prices.heading)
        lines = (
            f"columns.price = {as_toml(f'{name} ({currency}/{each})')}" for each in ("MWh", "kWh")
        )
        words = (
            f'{prices.file}: "{prices.heading}" has a mean of {series.mean_price:.4g} in no known unit. Give '
            "scenario.electricity_price_per_MWh as its level. Or under [year], write what is true:"
        )
        raise InputError("\n    ".join([words, *lines]))
    return mean_price(settings, series)


def year_doubts(settings: Settings, series: Series) -> Iterator[str]:
    scenario, keys = settings.scenario, {each.key for each in series.columns}
    yield from series.notes
    if scenario.hours_per_year != _USUAL_HOURS:
        yield "scenario.hours_per_year counts for nothing with a [year]. Use operation.availability."
    if (prices := series.prices) and scenario.electricity_price_per_MWh != mean_price(
        settings, series
    ):
        currency = scenario.currency or settings.cost.currency
        unit = prices.unit and prices.unit.replace(OWN_CURRENCY, currency) + "/MWh"
        mean = f"{series.mean_price:.4g} {unit}".strip()
        level = (
            "yearly prices"
            if scenario.yearly_prices_per_MWh
            else f"{scenario.electricity_price_per_MWh:g} {currency}/MWh"
        )
        yield f"{prices.file}: its mean is {mean}. Only its ups and downs count, around the scenario's {level}."
    if (
        settings.cooling_type == "cooling_tower"
        and AIR_TEMPERATURE in keys
        and not keys & {WET_BULB, HUMIDITY}
    ):
        yield "The year has no humidity, wet bulb or dew point, so the design's relative humidity holds in it."
    pressure = series.air_pressure
    if pressure and abs(pressure / pressure_of(settings.sink) - 1) > _SAME_PRESSURE:
        file = next(each.file for each in series.columns if each.key == AIR_TEMPERATURE)
        yield (
            f"{file}: its site's air is at {pressure / 1e5:.3g} bar. Give that as sink.pressure, "
            "so that fans and cooler are sized for it."
        )
