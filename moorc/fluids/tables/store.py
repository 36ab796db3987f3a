"""Tables and streams on demand: from memory, else from the disk cache, else built.

CoolProp takes seconds to import, so only a build imports it.
"""

import functools
import hashlib
import math
import re
import zlib
from collections.abc import Callable
from importlib.metadata import version
from typing import NamedTuple

import numpy as np

from moorc.fluids.secondary_fluids import Supply
from moorc.fluids.tables.moist_air import AIR_NODES, COLDEST_AIR, HOTTEST_AIR, MoistAir
from moorc.fluids.tables.splines import fit
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import Table
from moorc.fluids.working_fluids import Fluid, name_of
from moorc.kernels import cache
from moorc.kernels.records import Record, Records
from moorc.kernels.sources import digest_of_files


class TableRequest(NamedTuple):
    fluid: Fluid
    coldest: float
    hottest: float

    @classmethod
    def between(cls, fluid: Fluid, sink: float, source: float) -> "TableRequest":
        """A range rounded outwards, so that most studies share one table of a fluid."""
        coldest = min(273.15 + 20 * math.floor((sink - 273.15) / 20), 273.15)
        return cls(fluid, coldest, max(273.15 + 150 * math.ceil((source - 273.15) / 150), 573.15))


@functools.lru_cache(maxsize=128)
def table(request: TableRequest) -> Records:
    def build() -> Records:
        from moorc.fluids.properties.interface import PropertyError
        from moorc.fluids.properties.models import source_of
        from moorc.fluids.tables.building import build_table

        try:
            return build_table(source_of(request.fluid), request.coldest, request.hottest)
        except ValueError as error:  # CoolProp's
            raise PropertyError(f"{name_of(request.fluid)} has no table: {error}") from None

    return _stored(Table, _cache_name(name_of(request.fluid), request), build)


def is_built(request: TableRequest) -> bool:
    return cache.holds(_cache_name(name_of(request.fluid), request))


@functools.lru_cache(maxsize=64)
def stream(supplies: tuple[Supply, ...]) -> Records:
    def build() -> Records:
        from moorc.fluids.tables.building import build_stream

        return build_stream(supplies)

    # Most of its pieces and branches are empty.
    packed = cache.read_or_build(
        _cache_name("stream", supplies), lambda: zlib.compress(build().tobytes(), 1)
    )
    return _read(Stream, zlib.decompress(packed))


@functools.lru_cache(maxsize=16)
def liquid(fluid: str, pressure: float) -> Records:
    def build() -> Records:
        from moorc.fluids.tables.building import build_liquid

        return build_liquid(fluid, pressure)

    return _stored(Table, _cache_name("liquid", (fluid, pressure)), build)


@functools.lru_cache(maxsize=16)
def moist_air(pressure: float) -> Records:
    def build() -> Records:
        from moorc.fluids.properties.humid_air import saturated

        air, temperatures = MoistAir.zeros(), np.linspace(COLDEST_AIR, HOTTEST_AIR, AIR_NODES)
        air["saturated"] = fit(np.array([saturated(each, pressure) for each in temperatures]))
        return air

    return _stored(MoistAir, _cache_name("air", pressure), build)


def _stored(kind: type[Record], name: str, build: Callable[[], Records]) -> Records:
    return _read(kind, cache.read_or_build(name, lambda: build().tobytes()))


def _read(kind: type[Record], content: bytes) -> Records:
    stored = kind.zeros()
    stored.view(np.uint8)[:] = np.frombuffer(content, np.uint8)
    return stored


def _cache_name(label: str, request: object) -> str:
    key = hashlib.sha256(repr((request, makers())).encode()).hexdigest()[:20]
    return f"tables/{re.sub(r'[^A-Za-z0-9]', '', label)}-{key}.table"


@functools.cache
def makers() -> tuple[str, ...]:
    """All that decides a table's numbers, besides what was asked for."""
    code = digest_of_files("kernels/*.py", "fluids/**/*.py", "fluids/data/*.csv")
    return version("CoolProp"), version("thermo"), version("chemicals"), code
