"""Entries of `fluids` that are mixtures or molecules, each with the candidates that it allows."""

import itertools
import math
import re
import unicodedata
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from moorc.files.hints import hint
from moorc.files.spelling import plain
from moorc.fluids.catalogue import catalogue
from moorc.fluids.names import working_fluid
from moorc.fluids.working_fluids import (
    GROUPS,
    Fluid,
    Mixture,
    Molecule,
    OwnFluid,
    unfitted_pairs,
)
from moorc.study.schema.own_fluids import BACKEND_MARK, OWN_KEYS, read_own_fluid, value_of
from moorc.units import NUMBER
from moorc.units.quantities import Measure, Value

MOST_CANDIDATES = 201
_MOST_CARBONS, _MOST_PARTS = 20, 8
_MOST_COMBINATIONS = 200_000
_ROUNDED_SUM = 0.011  # as of three thirds
# The groups of each family besides its CH2.
FAMILIES = {
    "n_alkanes": {"CH3": 2},
    "methyl_alkanes": {"CH3": 3, "CH": 1},
    "1_alkenes": {"CH3": 1, "=CH2": 1, "=CH": 1},
    "2_alkenes": {"CH3": 2, "=CH": 2},
}
_MIXTURE_KEYS, _MOLECULE_KEYS = (
    ("mixture", "mass_fraction", "mass_fractions", "step", "estimate"),
    ("groups", "family"),
)


@dataclass(frozen=True)
class Blend:
    label: str
    candidates: tuple[Fluid, ...]
    keys: Any = field(compare=False, repr=False)  # as a study has them


def read_fluid(given: Any) -> str | Blend:
    """A ValueError says how to mend it."""
    if isinstance(given, str) and BACKEND_MARK in given:
        return _alone(read_own_fluid(given))
    if not isinstance(given, dict):
        return given if isinstance(given, Blend) else working_fluid(given)
    keys = {plain(key): value for key, value in given.items()}
    if keys.keys() & OWN_KEYS and not keys.keys() & {"mixture", *_MOLECULE_KEYS}:
        return _alone(read_own_fluid(keys))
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


def _alone(fluid: OwnFluid) -> Blend:
    return Blend(fluid.name, (fluid,), fluid.keys)


def written(fluid: str | Blend) -> Any:
    return fluid if isinstance(fluid, str) else fluid.keys


def label_of(fluid: str | Blend) -> str:
    return fluid if isinstance(fluid, str) else fluid.label


def _mixture(keys: dict[str, Any]) -> Blend:
    given = keys["mixture"]
    if not isinstance(given, list) or not 2 <= len(given) <= _MOST_PARTS:
        raise ValueError(
            f'must mix from 2 to {_MOST_PARTS} fluids, as mixture = ["n-Hexane", "n-Butane"].'
        )
    parts = list(map(_part, given))
    names = [part for part in parts if isinstance(part, str)]
    if 0 < len(names) < len(parts):
        raise ValueError(
            "mixes a named fluid with a molecule made of groups. Give all by name, or all by their groups."
        )
    for name in (name for name in names if names.count(name) > 1):
        raise ValueError(f"mixes {name} with itself. Name each fluid once.")
    for first, second in unfitted_pairs(names) if keys.get("estimate") is not True else ():
        mend = "Add estimate = true to guess them."
        if "Water" in (first, second):
            mend = "With water a guess can be 50 K off, so choose another mixture."
        raise ValueError(f"has no interaction parameters for {first} with {second}. {mend}")
    fractions, own_keys = _fractions(keys, len(parts))
    choices = [(part,) if isinstance(part, str) else part.candidates for part in parts]
    if math.prod(map(len, choices)) * len(fractions) > _MOST_COMBINATIONS:
        raise ValueError(f"allows too many fluids: the limit is {MOST_CANDIDATES}. Narrow it.")
    candidates = _distinct_mixtures(choices, fractions)
    if not candidates:
        raise ValueError("mixes a molecule with itself. Give two that differ.")
    label = "/".join(map(label_of, parts))
    if len(fractions) == 1:
        label += candidates[0].label.removeprefix(candidates[0].name)
    own_keys |= {"estimate": True} if unfitted_pairs(names) else {}
    return Blend(label, candidates, {"mixture": list(map(written, parts))} | own_keys)


def _part(given: Any) -> str | Blend:
    if isinstance(given, dict) and "mixture" in map(plain, given):
        raise ValueError("has a mixture in a mixture. List all their components.")
    try:
        part = read_fluid(given)
    except ValueError as error:
        raise ValueError(
            f'has "{given}", which {error}'
            if isinstance(given, str)
            else f"has a part that {error}"
        ) from None
    if isinstance(candidates_of(part)[0], OwnFluid):
        raise ValueError(
            f"has {label_of(part)}, but only fluids of CoolProp's library can be mixed."
        )
    if isinstance(part, str) and catalogue()[part].is_blend:
        raise ValueError(f"has {part}, which is a blend itself. List its components.")
    return part


def _fractions(keys: dict[str, Any], count: int) -> tuple[list[tuple[float, ...]], dict[str, Any]]:
    """Return the mass fractions that are to be tried, and the keys that say so."""
    if count > 2 or "mass_fractions" in keys:
        listed = keys.get("mass_fractions")
        if (
            not isinstance(listed, list)
            or len(listed) != count
            or keys.keys() & {"mass_fraction", "step"}
        ):
            raise ValueError(
                f"needs mass_fractions: {count} numbers that add up to 1, and no mass_fraction or step."
            )
        share = Measure(NUMBER, at_least=0, at_most=1, variable=False)
        shares = [value_of("mass fraction", each, share).low for each in listed]
        if abs(sum(shares) - 1) > _ROUNDED_SUM:
            raise ValueError(f"has mass_fractions that add up to {sum(shares):g}. Make that 1.")
        if count > 2:
            return [tuple(round(each / sum(shares), 9) for each in shares)], {
                "mass_fractions": shares
            }
        keys = {"mass_fraction": round(shares[0] / sum(shares), 9)}
    fraction = value_of(
        "mass_fraction", keys.get("mass_fraction", [0, 1]), Measure(NUMBER, at_least=0, at_most=1)
    )
    step = value_of(
        "step", keys.get("step", 0.05), Measure(NUMBER, at_least=0.001, at_most=1, variable=False)
    ).low
    steps = math.ceil((fraction.high - fraction.low) / step - 1e-9)
    firsts = [
        round(each, 9) for each in np.linspace(fraction.low, fraction.high, steps + 1).tolist()
    ]
    own = {"mass_fraction": fraction.written()} | ({"step": step} if fraction.is_range else {})
    return [(first, 1 - first) for first in firsts], own


def _distinct_mixtures(
    choices: list[tuple[Any, ...]], fractions: list[tuple[float, ...]]
) -> tuple[Mixture, ...]:
    """Where both parts vary, one fluid may come about in several ways."""
    found: dict[frozenset[Any], Mixture] = {}
    for parts, shares in itertools.product(itertools.product(*choices), fractions):
        if len(set(parts)) == len(parts):
            mixture = Mixture(parts, shares)
            content = frozenset(
                (part, round(each, 9)) for part, each in mixture.mass_fractions.items()
            )
            found.setdefault(content, mixture)
    return tuple(found.values())


def entry_of(fluid: Fluid) -> Any:
    """What a study writes for this one candidate."""
    if isinstance(fluid, Molecule):
        return {"groups": dict(zip(GROUPS, fluid.counts, strict=True))}
    if isinstance(fluid, str | OwnFluid):
        return fluid if isinstance(fluid, str) else fluid.keys
    keys = {"mixture": list(map(entry_of, fluid.parts)), "estimate": True}
    if len(fluid.parts) == 2:
        return keys | {"mass_fraction": fluid.mass_fraction}
    return keys | {"mass_fractions": list(fluid.fractions)}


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
        atoms = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).upper())
        group = f"={atoms}" if "=" in name else atoms
        if group not in GROUPS or (families and group != "CH2"):
            raise ValueError(
                f'cannot have the group "{name}". {hint(name, ["CH2"] if families else GROUPS)}'
            )
        if group in counts:
            raise ValueError(f"has the group {group} twice. Give it once.")
        counts[group] = value_of(
            f"count of {group}",
            count,
            Measure(NUMBER, at_least=0, at_most=_MOST_CARBONS, whole=True),
        )
    for name in families:
        if name not in FAMILIES:
            raise ValueError(f'has the unknown family "{name}". {hint(name, FAMILIES)}')
        counts.setdefault("CH2", Value(0, 10, NUMBER, whole=True))
    ranges = {group: range(int(value.low), int(value.high) + 1) for group, value in counts.items()}
    if math.prod(map(len, ranges.values())) > _MOST_COMBINATIONS:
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


def candidates_of(entry: Any) -> tuple[Fluid, ...]:
    """The fluids that an entry of `fluids` allows."""
    return (entry,) if isinstance(entry, str) else entry.candidates
