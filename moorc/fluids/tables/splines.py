"""Cubic B-splines on evenly spaced nodes: fitted by NumPy, read by kernels."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from moorc.kernels.jit import INLINED, inlined
from moorc.kernels.records import Floats, Record, array
from moorc.kernels.vectors import MOST_LANES, clip, weighted_rows

EXTRA_COEFFICIENTS = 2
COLUMNS = 8  # of a spline that is read whole: one vector
Columns = tuple[float, ...]
_ROUNDS_TO_THE_LAST_BIT = 60  # each halves the error


class Cell(NamedTuple):
    """The first of the four coefficients that act at a place, and their weights."""

    first: int
    weight_0: float
    weight_1: float
    weight_2: float
    weight_3: float


class Cells(Record):
    """`Cell`, with a lane for each of many places."""

    first: Sequence[int] = array(MOST_LANES, of=int)
    weights: Floats = array(4, MOST_LANES)


@inlined
def put_cell(cells: Cells, lane: int, cell: Cell) -> None:
    cells.first[lane] = cell.first  # type: ignore[index]
    cells.weights[0, lane], cells.weights[1, lane] = cell.weight_0, cell.weight_1
    cells.weights[2, lane], cells.weights[3, lane] = cell.weight_2, cell.weight_3


@inlined
def cell_in(cells: Cells, lane: int) -> Cell:
    weights = cells.weights
    return Cell(
        cells.first[lane], weights[0, lane], weights[1, lane], weights[2, lane], weights[3, lane]
    )


def fit(values: Floats, axis: int = 0) -> Floats:
    """Coefficients of the not-a-knot spline through `values` along one axis."""
    # Not matmul: its last bit depends on how many threads BLAS uses.
    fitted: Floats = np.einsum(
        "cn,n...->c...", _fitting(values.shape[axis]), np.moveaxis(values, axis, 0)
    )
    return np.moveaxis(fitted, 0, axis)


@functools.cache
def _fitting(nodes: int) -> Floats:
    """The matrix that turns node values into coefficients."""
    # Every command needs one of these, and SciPy's splines take a third of a second to import.
    values, curvature = np.eye(nodes), np.zeros((nodes, nodes))
    curvature[1:-1] = bends = np.diff(values, 2, axis=0)
    for _ in range(_ROUNDS_TO_THE_LAST_BIT):
        curvature[2:-2] = 1.5 * bends[1:-1] - (curvature[1:-3] + curvature[3:-1]) / 4
    curvature[[0, -1]] = 2 * curvature[[1, -2]] - curvature[[2, -3]]
    inner = values - curvature / 6
    first = curvature[0] + 2 * inner[0] - inner[1]
    last = curvature[-1] + 2 * inner[-1] - inner[-2]
    return np.vstack([first, inner, last])


@inlined
def locate(fraction: float, nodes: int, offset: int) -> Cell:
    """The cell at a fraction of the way along a spline whose coefficients start at `offset`."""
    place = clip(fraction, 0.0, 1.0) * (nodes - 1)
    index = min(np.floor(place), nodes - 2.0)
    ahead = place - index
    behind = 1.0 - ahead
    return Cell(
        offset + int(index),
        behind * behind * behind / 6.0,
        2.0 / 3.0 - ahead * ahead * (1.0 - 0.5 * ahead),
        2.0 / 3.0 - behind * behind * (1.0 - 0.5 * behind),
        ahead * ahead * ahead / 6.0,
    )


@inlined
def curve(coefficients: Floats, cell: Cell, column: int) -> float:
    first = np.uint64(cell.first)  # unsigned, so that no negative index is checked for
    value: float = (
        cell.weight_0 * coefficients[first, column]
        + cell.weight_1 * coefficients[first + np.uint64(1), column]
        + cell.weight_2 * coefficients[first + np.uint64(2), column]
        + cell.weight_3 * coefficients[first + np.uint64(3), column]
    )
    return value


@inlined
def surface(coefficients: Floats, row: Cell, cell: Cell, column: int) -> float:
    first = np.uint64(row.first)
    return (
        row.weight_0 * curve(coefficients[first], cell, column)
        + row.weight_1 * curve(coefficients[first + np.uint64(1)], cell, column)
        + row.weight_2 * curve(coefficients[first + np.uint64(2)], cell, column)
        + row.weight_3 * curve(coefficients[first + np.uint64(3)], cell, column)
    )


def columns_on_curve(coefficients: Floats, cell: Cell) -> Columns:
    """`curve` for all columns at once."""
    return tuple(curve(coefficients, cell, column) for column in range(COLUMNS))


def four_on_curve(coefficients: Floats, cell: Cell) -> Columns:
    """Likewise, for a spline of four columns."""
    return tuple(curve(coefficients, cell, column) for column in range(4))


def columns_on_surface(coefficients: Floats, row: Cell, cell: Cell) -> Columns:
    return tuple(surface(coefficients, row, cell, column) for column in range(COLUMNS))


@overload(columns_on_curve, jit_options=INLINED, strict=False)  # type: ignore[untyped-decorator]
def _on_curve(*_: Any) -> Any:
    return lambda coefficients, cell: weighted_rows(coefficients, (cell,), COLUMNS)


@overload(columns_on_surface, jit_options=INLINED, strict=False)  # type: ignore[untyped-decorator]
def _on_surface(*_: Any) -> Any:
    return lambda coefficients, row, cell: weighted_rows(coefficients, (row, cell), COLUMNS)


@overload(four_on_curve, jit_options=INLINED, strict=False)  # type: ignore[untyped-decorator]
def _four_on_curve(*_: Any) -> Any:
    return lambda coefficients, cell: weighted_rows(coefficients, (cell,), 4)
