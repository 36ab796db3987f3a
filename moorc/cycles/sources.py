"""Several sources: a unit of exchanger for each, and none for one that would give too little."""

from moorc.cycles.records import Design
from moorc.exchangers.march import add_unit
from moorc.exchangers.records import MAIN_UNIT, Exchanger
from moorc.fluids.tables.stream import Stream, branch_start
from moorc.kernels.jit import kernel

_LEAST_GAIN = 0.02  # of the heat, for which a further source is worth its exchanger and its pipes
_SHORT_OF = 1.0 - 1e-7  # a source's first heat, by more than rounding


@kernel
def face_sources(exchanger: Exchanger, design: Design, source: Stream) -> None:
    """Give an exchanger that has begun a unit on each source, in place of its one."""
    exchanger.unit_count = 0
    for branch in range(source.branch_count):
        add_unit(exchanger, design.source_exchangers[branch], MAIN_UNIT, branch)


@kernel
def is_reached(source: Stream, branch: int, heat: float) -> bool:
    """Whether a source gives any of the heat that a kg of all of them gives."""
    return branch_start(source, branch) < _SHORT_OF * heat


@kernel
def worthwhile_heat(source: Stream, heat: float, least_heat: float) -> float:
    """Return the heat of a kg; but where its last little takes a further source, that just short of it."""
    worthwhile = heat
    for branch in range(source.branch_count):
        start = branch_start(source, branch)
        if start >= max((1.0 - _LEAST_GAIN) * heat, least_heat) and is_reached(
            source, branch, heat
        ):
            worthwhile = min(worthwhile, _SHORT_OF * start)
    return worthwhile
