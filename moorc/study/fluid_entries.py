"""Entries of `fluids` that are mixtures or molecules, each with the candidates that it allows."""

import itertools
import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from moorc.files.hints import hint
from moorc.files.spelling import plain
from moorc.fluids.names import working_fluid
from moorc.fluids.working_fluids import GROUPS, Fluid, Mixture, Molecule, fitted_pairs
from moorc.study.units import NUMBER, Measure, Value

MOST_CANDIDATES = 201
_MOST_CARBONS = 20
# The groups of each family besides its CH2.
FAMILIES = {
    "n_alkanes": {"CH3": 2},
    "methyl_alkanes": {"CH3": 3, "CH": 1},
    "1_alkenes": {"CH3": 1, "=CH2": 1, "=CH": 1},
    "2_alkenes": {"CH3": 2, "=CH": 2},
}
_MIXTURE_KEYS, _MOLECULE_KEYS = (
    ("mixture", "mass_fraction", "step", "estimate"),
    ("groups", "family"),
)


@dataclass(frozen=True)
class Blend:
    label: str
    candidates: tuple[Fluid, ...]
    keys: dict[str, Any] = field(compare=False, repr=False)  # as a study has them


def read_fluid(given: Any) -> str | Blend:
    """A ValueError says how to mend it."""
    if not isinstance(given, dict):
        return given if isinstance(given, Blend) else working_fluid(given)
    keys = {plain(key): value for key, value in given.items()}
    known = _MIXTURE_KEYS if "mixture" in keys else _MOLECULE_KEYS
    for key in keys:
        if key not in known:
            raise ValueError(f'has no use for "{key}". {hint(key, {"mixture", *known} - {key})}')
    blend = _mixture(keys) if "mixture" in keys else _molecules(keys)
    if len(blend.candidates) > MOST_CANDIDATES:
        raise ValueError(
            f"allows {len(blend.candidates)} fluids, and the limit is {MOST_CANDIDATES}. Narrow it."
        )
    return blend


def written(fluid: str | Blend) -> Any:
    return fluid if isinstance(fluid, str) else fluid.keys


def label_of(fluid: str | Blend) -> str:
    return fluid if isinstance(fluid, str) else fluid.label


def _value(name: str, given: Any, measure: Measure) -> Value:
    try:
        return measure.read(given)
    except ValueError as error:
        raise ValueError(f"has a {name} that {error}") from None


def _mixture(keys: dict[str, Any]) -> Blend:
    parts = keys["mixture"]
    if not isinstance(parts, list) or len(parts) != 2:
        raise ValueError('must mix two fluids, as mixture = ["n-Hexane", "n-Butane"].')
    if any(isinstance(part, dict) for part in parts):
        raise ValueError(
            "mixes molecules made of groups, which is not supported. Name two pure fluids."
        )
    names = []
    for part in parts:
        try:
            names.append(working_fluid(part))
        except ValueError as error:
            raise ValueError(f'has "{part}", which {error}') from None
    first, second = names
    if first == second:
        raise ValueError(f"mixes {first} with itself. Name two fluids.")
    is_estimated = frozenset(names) not in fitted_pairs()
    if is_estimated and keys.get("estimate") is not True:
        raise ValueError(
            f"has no interaction parameters for {first} with {second}. Add estimate = true to guess them."
        )
    fraction = _value(
        "mass_fraction", keys.get("mass_fraction", [0, 1]), Measure(NUMBER, at_least=0, at_most=1)
    )
    step = _value(
        "step", keys.get("step", 0.05), Measure(NUMBER, at_least=0.001, at_most=1, variable=False)
    ).low
    fractions = np.linspace(
        fraction.low, fraction.high, math.ceil((fraction.high - fraction.low) / step - 1e-9) + 1
    )
    keys = {"mixture": names, "mass_fraction": fraction.written()} | (
        {"step": step} if fraction.is_range else {}
    )
    label = f"{first}/{second}" + ("" if fraction.is_range else f" {fraction.low:g}")
    candidates = tuple(Mixture(first, second, round(each, 9)) for each in fractions.tolist())
    return Blend(label, candidates, keys | ({"estimate": True} if is_estimated else {}))


def _molecules(keys: dict[str, Any]) -> Blend:
    given, families = keys.get("groups", {}), keys.get("family", [])
    families = [
        plain(str(name)).removesuffix("s") + "s"
        for name in (families if isinstance(families, list) else [families])
    ]
    if not isinstance(given, dict) or not (given or families):
        raise ValueError("needs a mixture, a family, or groups such as { CH3 = 2, CH2 = [1, 4] }.")
    counts = {}
    for name, count in given.items():
        atoms = re.sub("[^CH0-9]", "", name.upper())
        group = f"={atoms}" if "=" in name else atoms
        if group not in GROUPS or (families and group != "CH2"):
            raise ValueError(
                f'cannot have the group "{name}". {hint(name, ["CH2"] if families else GROUPS)}'
            )
        counts[group] = _value(
            f"count of {group}",
            count,
            Measure(NUMBER, at_least=0, at_most=_MOST_CARBONS, whole=True),
        )
    for name in families:
        if name not in FAMILIES:
            raise ValueError(f'has the unknown family "{name}". {hint(name, FAMILIES)}')
        counts.setdefault("CH2", Value(0, 10, NUMBER, whole=True))
    ranges = {group: range(int(value.low), int(value.high) + 1) for group, value in counts.items()}
    if math.prod(map(len, ranges.values())) > 200_000:
        raise ValueError("has too many combinations of groups. Narrow their ranges.")
    combinations = (
        Molecule(each)
        for base in [FAMILIES[name] for name in families] or [{}]
        for each in itertools.product(
            *(ranges.get(group, [base.get(group, 0)]) for group in GROUPS)
        )
    )
    valid = {each for each in combinations if sum(each.counts) <= _MOST_CARBONS and each.is_valid}
    if not valid:
        raise ValueError(
            "is no valid molecule: it needs 2 + CH + 2 C end groups, and its double bonds in pairs."
        )
    candidates = sorted(valid, key=lambda each: (sum(each.counts), each))
    label = (
        candidates[0].name
        if len(candidates) == 1
        else families[0].replace("_", "-")
        if len(families) == 1
        else "molecules"
    )
    keys = ({"family": families} if families else {}) | {
        "groups": {group: value.written() for group, value in counts.items()}
    }
    return Blend(label, tuple(candidates), keys)
