"""The hours of a study's year, as plain data that can travel to a worker."""

import base64
import functools
import zlib
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from moorc.files.text import no_such_file
from moorc.series.columns import names_the_air
from moorc.series.rows import AIR, HOURS, PRICE, FileOptions, Floats

_MOST_BYTES = 10**8


class HourlyColumn(BaseModel):
    model_config = ConfigDict(frozen=True)
    key: str
    unit: str  # of a price, its currency or nothing
    file: str  # its name, its heading there and each value's row are for messages
    heading: str = ""
    packed_rows: str = ""
    packed: str

    @property
    def values(self) -> Floats:
        return _unpacked(self.packed)

    @property
    def rows(self) -> Any:
        return _unpacked(self.packed_rows).astype(int) if self.packed_rows else None


class Series(BaseModel):
    """Each column has a value for each level. An hour has one level, or several if a source changes in it."""

    model_config = ConfigDict(frozen=True)
    columns: tuple[HourlyColumn, ...] = ()
    packed_levels: str = ""
    notes: tuple[str, ...] = ()  # of what was filled, left out or assumed
    has_dates: bool = False  # else no month differs from another
    has_order: bool = True  # else its starts cannot be counted
    is_of_air: bool = False  # its sink's temperature is said to be the air's
    air_pressure: float | None = None  # Pa

    @property
    def prices(self) -> HourlyColumn | None:
        return next((each for each in self.columns if each.key == PRICE), None)

    @property
    def levels(self) -> tuple[Any, Floats, Floats]:
        """Return each level's hour of the year, its share of that, and the starts that their order hides."""
        if not self.packed_levels:
            return np.arange(HOURS), np.ones(HOURS), np.zeros(HOURS)
        hours, shares, restarts = _unpacked(self.packed_levels).reshape(3, -1)
        return hours.astype(int), shares, restarts

    @property
    def mean_price(self) -> float:
        return float(np.average(self.prices.values, weights=self.levels[1])) if self.prices else 1.0


def _packed(values: Any) -> str:
    return base64.b64encode(zlib.compress(np.asarray(values, "<f8").tobytes())).decode()


@functools.lru_cache(maxsize=32)
def _unpacked(packed: str) -> Floats:
    return np.frombuffer(zlib.decompress(base64.b64decode(packed)), "<f8")


def read_series(files: tuple[FileOptions, ...]) -> Series:
    return _series(files, tuple(map(_version_of, files)))


def _version_of(file: FileOptions) -> tuple[int, int]:
    """Return a file's time and size, so that a file which has changed is read anew. Refuse one too large."""
    try:
        status = file.path.stat()
    except (OSError, ValueError):
        raise no_such_file(file.path, "[year] names its files from the study's folder.") from None
    if status.st_size > _MOST_BYTES:
        sizes = f"{status.st_size / 1e6:,.0f} MB, and the limit is {_MOST_BYTES / 1e6:.0f}"
        raise file.refusal(f"has {sizes}. Keep one year, or export longer steps.")
    return status.st_mtime_ns, status.st_size


@functools.lru_cache(maxsize=16)  # every case of a study asks
def _series(files: tuple[FileOptions, ...], _versions: tuple[tuple[int, int], ...]) -> Series:
    from moorc.series.joining import joined  # a study without a year is read without pandas

    tables, levels = joined(files)
    columns = [
        HourlyColumn(
            key=each.key,
            unit=each.unit,
            file=table.options.name,
            heading=each.heading,
            packed_rows=_packed(levels[f"row of {each.key}"]),
            packed=_packed(levels[each.key]),
        )
        for table in tables
        for each in table.traces
    ]
    notes = (f"{table.options.name}: {note}." for table in tables for note in table.notes)
    return Series(
        columns=tuple(columns),
        packed_levels=_packed(levels[["hour", "share", "restarts"]].T)
        if len(levels) > HOURS
        else "",
        notes=tuple(dict.fromkeys(notes)),
        has_dates=any(each.is_dated for each in tables),
        has_order=all(each.is_dated for each in tables),
        is_of_air=any(each.key == AIR and names_the_air(each.heading) for each in columns),
        air_pressure=next((each.air_pressure for each in tables if each.air_pressure), None),
    )
