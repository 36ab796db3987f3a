"""One plant's model at very many values of its source and its sink.

Tabulating a stream takes as long as a hundred designs. But a stream's table is smooth in these values, so
it is made for a few rows, and interpolated for the others.
"""

import itertools
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.linalg import qr

from moorc.cycles.evaluate import evaluate_designs
from moorc.cycles.records import Design, Result
from moorc.fluids.tables.building import build_stream
from moorc.fluids.tables.stream import Stream
from moorc.fluids.tables.table import ACTIVATION_TEMPERATURE, CONDUCTIVITY
from moorc.kernels.records import Floats, Records
from moorc.plant import kernel_inputs
from moorc.plant.model import Model
from moorc.study.expansion import Case
from moorc.study.schema.streams import pressure_of
from moorc.study.supplies import sink_supplies, source_supplies

_DEGREE, _CHECKED_ROWS, _MOST_CANDIDATES = 6, 3, 4000
# Of each number's largest value. Water's conductivity has a slight kink, which no polynomial follows.
_TOLERANCE, _TOLERANCE_OF_TRANSPORT = 1e-6, 5e-4
_NOISE = 1e-9  # of a number that is zero but for rounding
_STREAMS_AT_ONCE = 32


class _Sample(NamedTuple):
    """What the kernel is given of one case, as arrays of one record."""

    template: Records
    source: Records
    sink: Records


class _Fit(NamedTuple):
    """A record as a polynomial of the varied values."""

    first: Records
    places: Any  # of the numbers that vary, counted in eight bytes
    coefficients: Floats  # [term, place]

    def fill(self, records: Records, terms: Floats) -> None:
        _as_numbers(records)[: len(terms), self.places] = terms @ self.coefficients


def samples_needed(dimensions: int) -> int:
    return len(_powers(dimensions)) + _CHECKED_ROWS


class ManySites(Model):
    """`at` chooses the rows whose streams the next batch has."""

    def __init__(self, case: Case, terms: Floats, fits: list[_Fit]) -> None:
        super().__init__(case)
        self._all_terms = self._terms = terms
        self._design, self._source, self._sink = fits
        self._streams = [Stream.copies(each.first, _STREAMS_AT_ONCE) for each in fits[1:]]

    @classmethod
    def fitted(cls, values: Floats, case_at: Callable[[int], Case | None]) -> Self | None:
        """Return the model for these rows of values; None unless all between them is smooth and sound."""
        terms = _terms(values)
        random = np.random.default_rng(0)
        ends = np.r_[values.argmin(axis=0), values.argmax(axis=0)]
        among = np.r_[ends, random.permutation(len(values))[:_MOST_CANDIDATES]]
        # Pivoting finds the rows between which interpolation is best behaved.
        nodes = among[qr(terms[among].T, mode="r", pivoting=True)[1][: terms.shape[1]]]
        rows = np.unique(np.r_[nodes, among[: len(ends) + _CHECKED_ROWS]])
        cases: list[Case] = []
        for row in rows:
            if not (case := case_at(int(row))) or (
                cases and _tables_of(case) != _tables_of(cases[0])
            ):
                return None
            cases.append(case)
        fits = [_fit(list(each), terms[rows]) for each in zip(*map(_sample, cases), strict=True)]
        return None if None in fits else cls(cases[0], terms, [each for each in fits if each])

    def at(self, rows: slice) -> Self:
        self._terms = self._all_terms[rows]
        return self

    def templates(self, count: int) -> Records:
        designs = Design.copies(self._design.first, count)
        self._design.fill(designs, self._terms)
        return designs

    def sized(self, designs: Records, spaces: Records) -> Records:
        results, (sources, sinks) = Result.unset(len(designs)), self._streams
        for start in range(0, len(designs), _STREAMS_AT_ONCE):
            rows = slice(start, start + _STREAMS_AT_ONCE)
            self._source.fill(sources, self._terms[rows])
            self._sink.fill(sinks, self._terms[rows])
            streams = (sources, sinks, self.liquids, self.air)
            evaluate_designs(designs[rows], self.table, *streams, spaces, results[rows])
        return results


def _powers(dimensions: int) -> list[tuple[int, ...]]:
    every = itertools.product(range(_DEGREE + 1), repeat=dimensions)
    return [each for each in every if sum(each) <= _DEGREE]


def _terms(values: Floats) -> Floats:
    """[row, term]: products of Chebyshev's polynomials."""
    spans = np.ptp(values, axis=0)
    scaled = 2 * (values - values.min(axis=0)) / np.where(spans > 0, spans, 1.0) - 1
    single, columns = (
        np.polynomial.chebyshev.chebvander(scaled, _DEGREE),
        np.arange(values.shape[1]),
    )
    return np.column_stack(
        [single[:, columns, each].prod(axis=1) for each in _powers(len(columns))]
    )


def _tables_of(case: Case) -> Any:
    """What a model holds besides its streams, and so must be the same at all its sites."""
    settings = case.settings
    return kernel_inputs.table_requests(case), pressure_of(settings.sink), settings.parts


def _sample(case: Case) -> _Sample:
    source, sink = (build_stream(each(case.settings)) for each in (source_supplies, sink_supplies))
    return _Sample(kernel_inputs.template(case, sink[0]), source, sink)


def _fit(samples: list[Records], terms: Floats) -> _Fit | None:
    numbers = np.concatenate([_as_numbers(each) for each in samples])
    bits = numbers.view(np.int64)
    places = np.flatnonzero((bits != bits[0]).any(axis=0))
    varied = numbers[:, places]
    sizes = abs(varied).max(axis=0, initial=0.0)
    # A count or a flag that differs is, read as a number, next to nothing.
    if not (np.isfinite(sizes) & ((sizes == 0) | (sizes > 1e-200))).all():
        return None
    coefficients = np.linalg.lstsq(terms, varied)[0]
    is_smooth = (
        abs(terms @ coefficients - varied) <= _tolerances(samples[0])[places] * sizes + _NOISE
    ).all()
    return _Fit(samples[0], places, coefficients) if is_smooth else None


def _tolerances(record: Records) -> Floats:
    numbers = np.full(record.dtype.itemsize // 8, _TOLERANCE)
    if record.dtype == Stream.dtype:
        states = np.ndarray(1, Stream.dtype, numbers)["pieces"]["states"]
        states[..., [CONDUCTIVITY, ACTIVATION_TEMPERATURE]] = _TOLERANCE_OF_TRANSPORT
    return numbers


def _as_numbers(records: Records) -> Floats:
    return np.ndarray((len(records), records.dtype.itemsize // 8), float, records)
