"""A plant that exists: the pinches, temperatures and speeds at which a design has the given sizes.

Once they are found it is a design like any other, and is priced and rated as one.
"""

from typing import Any, NamedTuple

import numpy as np

from moorc.errors import InfeasibleError
from moorc.files.faults import Fault, refusal
from moorc.kernels.records import Floats
from moorc.plant.diagnosis.infeasibility import explained
from moorc.plant.kernel_inputs import study_key
from moorc.plant.model import Model, blocked_by
from moorc.study.schema.alternatives import CONDENSATION, EVAPORATION
from moorc.study.schema.hardware import BESIDE_A_KETTLE, TUBE_SPEEDS
from moorc.units import CELSIUS

_SAMPLES, _STARTS = 256, 4
_STEP = 2e-3  # of a range, for slopes: well above the noise of sizing
_MET = 1e-3  # as a share. Most are met a hundred times closer, but a count of shells may jump
_NEARLY_MET = 0.02
_BELOW_A_COUNT = 0.02  # so that it is not rounded up to the next
_FAR = 10.0  # the miss of a design that is cut short
_SPARE = ("pinch", "effectiveness")  # at whose end an exchanger may have area to spare


class Size(NamedTuple):
    key: str
    results: tuple[str, ...]  # by their names. It is their sum
    value: float  # in SI units
    solved: tuple[str, ...]  # the keys of which the first that is a range gives way to it


class AtItsSizes(NamedTuple):
    row: dict[str, float]  # the variables, by their headings
    growths: dict[
        str, float
    ]  # of each exchanger whose size is not met: that size over the design's
    doubts: list[str]


def _sizes(model: Model) -> list[Size]:
    settings, sizes, cycle = model.case.settings, [], model.case.settings.cycle
    condensation = tuple(f"cycle.{each}" for each in CONDENSATION)
    if settings.has_sink_flow_as_a_size:
        sink = model.templates(1)["sink"][0]
        sizes.append(
            Size("sink.flow", ("sink_flow",), sink["flow"] * sink["mass_in_a_unit"], condensation)
        )
    # A kettle shares its area with the units beside it, in rating too.
    beside = {
        name: each.area.si
        for name in BESIDE_A_KETTLE
        if (each := getattr(settings, name)) and each.area
    }
    for key in settings.size_keys:
        table, _, name = key.partition(".")
        if table in beside:
            continue
        value = getattr(getattr(settings, table), name).si
        if table == "cycle":
            value *= cycle.expander_speed.si if cycle.expander_speed else 1.0
            solved = tuple(f"cycle.{each}" for each in EVAPORATION)
            sizes.append(Size(key, ("turbine_inlet_volume_flow",), value, solved))
            continue
        others = {"condenser": condensation, "evaporator": ("loop.return_temperature",)}.get(
            table, ()
        )
        own = f"{table}.effectiveness" if table == "recuperator" else f"{table}.pinch"
        shared = beside if table == "evaporator" else {}
        results = tuple(f"{each}_{name}" for each in (table, *shared))
        value += sum(shared.values()) - _BELOW_A_COUNT * name.endswith("count")
        solved = (
            others
            if table == "evaporator" and settings.has_loop_that_sets_the_flow
            else (own, *others)
        )
        sizes.append(Size(key, results, value, solved))
        if (exchanger := getattr(settings, table)).solves_for_length:
            speeds = tuple(f"{table}.{each}" for each in TUBE_SPEEDS)
            sizes.append(
                Size(f"{table}.tube_length", (f"{table}_length",), exchanger.tube_length.si, speeds)
            )
    return sizes


def at_its_sizes(model: Model, origin: str) -> AtItsSizes:
    sizes = _in_the_order_of_the_variables(model, origin)
    search = _Search(model, sizes)
    shares, misses = search.nearest()
    # An exchanger that is still too small at the end of its range has area to spare. The worst goes first.
    may_spare, is_spare = np.array([each.name in _SPARE for each in model.variables]), misses > _FAR
    while (lacking := np.where(may_spare & ~is_spare, misses, 0.0)).min() < -_MET:
        place, at_the_end = lacking.argmin(), shares.copy()
        is_spare[place], at_the_end[place] = True, model.variables[place].name == "effectiveness"
        is_sound = search.misses(at_the_end[None]).max() < _FAR
        shares, misses = search.solved(at_the_end if is_sound else shares, ~is_spare)
    point = search.points(shares[None])
    if misses.max() >= _FAR:
        raise InfeasibleError(f"{origin}: the plant is {blocked_by(explained(model, point))}.")
    if (is_missed := (misses > _NEARLY_MET) | ((misses < -_NEARLY_MET) & ~is_spare)).any():
        nearest = (
            f"{size.key} is missed by {np.expm1(miss):+.1%}"
            for size, miss in zip(sizes, misses, strict=True)
            if abs(miss) > _MET
        )
        raise InfeasibleError(
            f"{origin}: no state of this source and sink suits the plant's sizes. In the nearest, "
            f"{' and '.join(nearest)}. Check {sizes[is_missed.argmax()].key}, its unit, and the flows."
        )
    row = {
        each.heading: value for each, value in zip(model.variables, point[0].tolist(), strict=True)
    }
    missed = [
        (size, miss, spare)
        for size, miss, spare in zip(sizes, misses, is_spare, strict=True)
        if abs(miss) > _MET
    ]
    growths = {
        name.rsplit("_", 2 if name.endswith("count") else 1)[0]: float(np.exp(-miss))
        for size, miss, _ in missed
        for name in size.results
        if name.endswith(("area", "count"))
    }
    doubts = [
        f"A limit leaves {-np.expm1(miss):.0%} of {size.key} idle. Only the rest is shown and priced."
        if spare
        else f"{size.key} is missed by {np.expm1(miss):+.1%}, since a number of passes or shells jumps there."
        for size, miss, spare in missed
    ]
    if (
        (settings := model.case.settings).preheater
        and not settings.preheater.area
        and settings.evaporator.size_key
    ):
        doubts.append(
            "The kettle has been given a preheater that suits it. Give the real one as preheater.area."
        )
    return AtItsSizes(row, growths, doubts)


def _in_the_order_of_the_variables(model: Model, origin: str) -> list[Size]:
    """Give each size its variable. Refuse a size without one, and a variable without a size."""
    settings, faults = model.case.settings, []
    keys = [
        study_key(settings, each.table, each.name) if each.table else "fluids"
        for each in model.variables
    ]
    by_key = dict[str, Size]()
    for size in _sizes(model):
        if solved := next((key for key in size.solved if key in keys), None):
            by_key[solved] = size
        else:
            message = f"takes the place of {' or '.join(size.solved[:2])}, which is solved for. Remove that."
            faults.append(Fault(size.key, message))
    for key, variable in zip(keys, model.variables, strict=True):
        if key not in by_key:
            has_another = key.startswith("cycle.condensation") and settings.condenser.size_key
            usual = " to ".join(map(str, variable.value.written()))
            mend = (
                f"Give its value{', or sink.flow' * bool(has_another)}. A search would try {usual}."
            )
            faults.append(Fault(key, f"is left open, but a plant that exists has one. {mend}"))
    if faults:
        raise refusal(origin, faults)
    return [by_key[key] for key in keys]


class _Search:
    """Each variable is a share of its range: on a logarithmic scale, unless it is a temperature."""

    def __init__(self, model: Model, sizes: list[Size]) -> None:
        self._model, self._sizes = model.for_descent().taking_values_as_given(), sizes
        self._is_straight = np.array([each.value.unit == CELSIUS for each in model.variables])
        # Only a pinch and an effectiveness must stay within their ranges, each at one end.
        names = np.array([each.name for each in model.variables])
        self._bounds = np.where(
            [names == "pinch", names == "effectiveness"], [[0.0], [1.0]], [[-3.0], [3.0]]
        )

    def points(self, shares: Floats) -> Floats:
        low, high = self._model.bounds
        with np.errstate(all="ignore"):
            curved = low * (high / low) ** shares
        return np.asarray(np.where(self._is_straight, low + shares * (high - low), curved))

    def misses(self, shares: Floats) -> Floats:
        """[design, size]: the logarithm of what each design has over what is given."""
        model = self._model
        designs = model.designs_at(self.points(shares))
        outcome = model.evaluate_records(designs).outcome

        def unrounded(name: str) -> Any:
            column = model.case.settings.column(name)
            counted = outcome.unrounded(column) if name.endswith("count") else None
            return column.unit.to_si(outcome.values(column) if counted is None else counted)

        found = [sum(map(unrounded, size.results)) / size.value for size in self._sizes]
        with np.errstate(all="ignore"):
            misses = np.log(np.column_stack(found))
        is_sound = outcome.results["complete"] & np.isfinite(misses).all(axis=1)
        return np.where(is_sound[:, None], misses.clip(-_FAR / 2, _FAR / 2), _FAR)

    def nearest(self) -> tuple[Floats, Floats]:
        """Return the shares and the misses of the best of a few descents, from the best of many samples."""
        samples = np.random.default_rng(0).random((_SAMPLES * len(self._sizes), len(self._sizes)))
        found = []
        for start in samples[np.square(self.misses(samples)).sum(axis=1).argsort()[:_STARTS]]:
            found.append(self.solved(start, np.ones(len(start), bool)))
            if abs(found[-1][1]).max() < _MET / 10:
                break
        return min(found, key=lambda each: np.square(each[1]).sum())

    def solved(self, start: Floats, is_free: Any) -> tuple[Floats, Floats]:
        """Meet some of the sizes with their variables. The others stay at their start."""
        from scipy.optimize import least_squares  # which is slow to import

        def with_start(free: Floats) -> Floats:
            shares = np.tile(start, (len(free), 1))
            shares[:, is_free] = free
            return shares

        def slopes(free: Floats) -> Floats:
            """Forwards; or backwards, where that leaves the designs that can be built."""
            steps = _STEP * np.eye(len(free))
            misses = self.misses(with_start(free + np.vstack([0 * free, steps, -steps])))[
                :, is_free
            ]
            here, ahead, behind = misses[0], misses[1 : len(free) + 1], misses[len(free) + 1 :]
            return np.asarray(np.where(ahead < _FAR, ahead - here, here - behind).T / _STEP)

        if is_free.any():
            free = least_squares(
                lambda free: self.misses(with_start(free[None]))[0, is_free],
                start[is_free],
                slopes,
                self._bounds[:, is_free],
                x_scale=0.1,
                xtol=1e-7,
                max_nfev=60,
            ).x
            start = with_start(free[None])[0]
        return start, self.misses(start[None])[0]
