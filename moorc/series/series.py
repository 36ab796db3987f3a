"""The hours of a study's year, as plain data that can travel to a worker."""

import base64
import functools
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from pydantic import BaseModel, ConfigDict

from moorc.errors import InputError
from moorc.files.formats import WORKBOOK, what_it_is
from moorc.files.text import no_such_file, read_text
from moorc.series.columns import names_the_air
from moorc.series.rows import MOST_BYTES, PRICE, WEATHER, Floats, Options, Rows


class HourlyColumn(BaseModel):
    model_config = ConfigDict(frozen=True)
    key: str
    unit: str  # of a price, its currency or nothing
    file: str  # its name, for messages
    packed: str

    @property
    def values(self) -> Floats:
        return _unpacked(self.packed)


class Series(BaseModel):
    model_config = ConfigDict(frozen=True)
    columns: tuple[HourlyColumn, ...] = ()
    notes: tuple[str, ...] = ()  # of what was filled, left out or assumed
    has_dates: bool = False  # else no month differs from another
    is_of_air: bool = False  # its sink's temperature is said to be the air's
    air_pressure: float | None = None  # Pa

    @property
    def prices(self) -> HourlyColumn | None:
        return next((each for each in self.columns if each.key == PRICE), None)


def _packed(values: Floats) -> str:
    return base64.b64encode(zlib.compress(values.astype("<f8").tobytes())).decode()


@functools.lru_cache(maxsize=32)
def _unpacked(packed: str) -> Floats:
    return np.frombuffer(zlib.decompress(base64.b64decode(packed)), "<f8")


def read_series(files: Mapping[str, tuple[str, Path]], options: Options) -> Series:
    """`files` has for each role the name that the study gives, and where that is."""
    stamped = tuple((role, name, path, _version_of(path)) for role, (name, path) in files.items())
    return _series(stamped, options)


def _version_of(path: Path) -> tuple[int, int]:
    """Return a file's time and size, so that a file which has changed is read anew. Refuse one too large."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        raise no_such_file(path, "[year] names its files from the study's folder.") from None
    if status.st_size > MOST_BYTES:
        raise InputError(
            f"{path}: has {status.st_size / 1e6:,.0f} MB, and the limit is {MOST_BYTES / 1e6:.0f}. "
            "Keep one year, or export longer steps."
        )
    return status.st_mtime_ns, status.st_size


@functools.lru_cache(maxsize=16)  # every case of a study asks
def _series(files: tuple[tuple[str, str, Path, tuple[int, int]], ...], options: Options) -> Series:
    columns, notes, found = dict[str, HourlyColumn](), [], []
    for role, name, path, _ in files:
        rows, file = _hourly(path, role, options), Path(name).name
        found.append(rows)
        notes += [f"{file}: {note}." for note in rows.notes]
        for each in rows.quantities:
            column = HourlyColumn(
                key=each.key, unit=each.unit, file=file, packed=_packed(each.values)
            )
            if columns.setdefault(each.key, column) != column:
                raise InputError(
                    f"{path}: has {each.key}, which {columns[each.key].file} has too. Keep one."
                )
    if PRICE in columns and not columns[PRICE].values.mean() > 0:
        raise InputError(
            f"{columns[PRICE].file}: its mean price is not above zero. Is it the right column?"
        )
    pressures = [each.air_pressure for each in found if each.air_pressure]
    return Series(
        columns=tuple(columns.values()),
        notes=tuple(dict.fromkeys(notes)),
        has_dates=any(each.durations is None for each in found),
        is_of_air=any(names_the_air(each) for rows in found for each in rows.quantities),
        air_pressure=pressures[0] if pressures else None,
    )


def _hourly(path: Path, role: str, options: Options) -> Rows:
    # These need pandas, which a study without a year is read without.
    from moorc.series.hours import on_the_hours, spread_over_the_year
    from moorc.series.plain_tables import read_plain_table
    from moorc.series.timeline import in_order
    from moorc.series.weather_files import read_weather

    is_text = role == WEATHER and what_it_is(path) != WORKBOOK
    if is_text and (rows := read_weather(path, read_text(path))):
        return on_the_hours(in_order(rows, False, options._replace(stamps="start")), options)
    rows, are_ends = read_plain_table(path, role, options)
    if rows.durations is not None:
        return spread_over_the_year(rows, role)
    return on_the_hours(in_order(rows, are_ends, options), options)
