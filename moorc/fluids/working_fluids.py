"""The working fluids that no database holds: mixtures, molecules made of groups, and a user's own.

groups.csv has, for each group: its SAFT-γ Mie shape factor, diameter (Å), energy (K) and repulsive
exponent, and its energy with each other group (Haslam et al. 2020, J. Chem. Eng. Data 65, 5862);
Joback's terms of the ideal gas's heat capacity (J/mol/K); Sastri's liquid conductivity (W/m/K);
Reichenberg's term of the vapour's viscosity; and Sastri and Rao's liquid viscosity at the normal
boiling point (mPa s).
"""

import csv
import functools
import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from moorc.fluids.catalogue import DATA, Entry, catalogue

# K. No fluid with a known limit has a lower one, so it stands in for one that is unknown.
LEAST_STABILITY_LIMIT = 423.15
_NEARLY_AZEOTROPIC = 1.0  # K of glide
GROUPS = ("CH3", "CH2", "CH", "C", "=CH2", "=CH")
_STEMS = [
    "meth",
    "eth",
    "prop",
    "but",
    "pent",
    "hex",
    "hept",
    "oct",
    "non",
    "dec",
    "undec",
    "dodec",
    "tridec",
    "tetradec",
]
_BRANCHED = {
    (4, 0, 0, 1, 0, 0): "neopentane",
    (4, 1, 0, 1, 0, 0): "2,2-dimethylbutane",
    (4, 0, 2, 0, 0, 0): "2,3-dimethylbutane",
    (5, 1, 1, 1, 0, 0): "isooctane",
    (0, 0, 0, 0, 2, 0): "ethylene",
    (0, 0, 0, 0, 2, 2): "1,3-butadiene",
}


class Molecule(NamedTuple):
    counts: tuple[int, ...]  # of each of GROUPS

    def total(self, column: str) -> float:
        return sum(
            count * groups()[group][column]
            for group, count in zip(GROUPS, self.counts, strict=True)
        )

    @property
    def is_valid(self) -> bool:
        """Whether the groups join into one chain or tree, and every half of a double bond has a partner."""
        ends, middles = self.counts[4:]
        is_tree = self.total("links") == 2 * (sum(self.counts) - 1)
        return is_tree and (ends + middles) % 2 == 0 and (ends <= middles or sum(self.counts) == 2)

    @property
    def molar_mass(self) -> float:
        return 12.0107e-3 * sum(self.counts) + 1.00794e-3 * self.total("hydrogens")

    @property
    def formula(self) -> str:
        return f"C{sum(self.counts)}H{self.total('hydrogens'):.0f}"

    @property
    def groups(self) -> str:
        return " + ".join(
            f"{count} {group}" for group, count in zip(GROUPS, self.counts, strict=True) if count
        )

    @property
    def name(self) -> str:
        """The name of the best-known isomer with these groups; else the formula, with the groups."""
        carbons, kind = sum(self.counts), (self.counts[0], *self.counts[2:])
        if carbons <= len(_STEMS):
            stem, shorter = _STEMS[carbons - 1], _STEMS[carbons - 2]
            names = {
                (2, 0, 0, 0, 0): f"n-{stem}ane" if carbons > 3 else f"{stem}ane",
                (3, 1, 0, 0, 0): f"iso{stem}ane" if carbons < 8 else f"2-methyl{shorter}ane",
                (1, 0, 0, 1, 1): f"1-{stem}ene" if carbons > 3 else f"{stem}ene",
                (2, 0, 0, 0, 2): f"2-{stem}ene",
            }
            if known := names.get(kind) or _BRANCHED.get(self.counts):  # type: ignore[arg-type]
                return known
        return f"{self.formula} ({self.groups})"


class Mixture(NamedTuple):
    """A mixture of the catalogue's pure fluids, or of molecules."""

    parts: tuple[str | Molecule, ...]
    fractions: tuple[float, ...]  # by mass

    @classmethod
    def of_two(cls, first: str | Molecule, second: str | Molecule, fraction: float) -> "Mixture":
        return cls((first, second), (fraction, 1 - fraction))

    @property
    def name(self) -> str:
        return "/".join(map(name_of, self.parts))

    @property
    def label(self) -> str:
        """The mixture's name with its mass fractions; of two parts, only the first's."""
        shown = self.fractions[:1] if len(self.parts) == 2 else self.fractions
        return f"{self.name} {'/'.join(f'{each:g}' for each in shown)}"

    @property
    def mass_fraction(self) -> float:
        return self.fractions[0]

    @property
    def mass_fractions(self) -> dict[str | Molecule, float]:
        """The mass fraction of each part, without the parts whose fraction is zero."""
        return {part: each for part, each in zip(self.parts, self.fractions, strict=True) if each}

    @property
    def groups(self) -> str:
        return " / ".join(part.groups for part in self.parts if isinstance(part, Molecule))


@dataclass(frozen=True)
class OwnFluid:
    """A pure fluid that a study defines, or takes from another backend of CoolProp."""

    name: str
    identity: str  # all that decides its properties
    entry: Entry = field(compare=False, repr=False)
    is_in_the_catalogue: bool = field(compare=False, repr=False)
    keys: Any = field(compare=False, repr=False)  # as a study has them


Fluid = str | Mixture | Molecule | OwnFluid


def name_of(fluid: Fluid) -> str:
    return fluid if isinstance(fluid, str) else fluid.name


def parts_of(fluid: Fluid) -> Mapping[Any, float]:
    """The pure fluids or the molecules in it, with their mass fractions."""
    if isinstance(fluid, Mixture):
        return fluid.mass_fractions
    components = catalogue()[fluid].components if isinstance(fluid, str) else {}
    return components or {fluid: 1.0}


def is_designed(fluid: Fluid) -> bool:
    """Whether it is made of groups."""
    return any(isinstance(part, Molecule) for part in parts_of(fluid))


def has_glide(fluid: Fluid) -> bool:
    """Enough to rule out a kettle, which would distil it."""
    if isinstance(fluid, str):
        return (catalogue()[fluid].glide or 0) > _NEARLY_AZEOTROPIC
    return isinstance(fluid, Mixture)


def entry_named(fluid: Fluid) -> Entry | None:
    """Return what is known of a fluid that has a name. A mixture and a molecule have none."""
    if isinstance(fluid, OwnFluid):
        return fluid.entry
    return catalogue()[fluid] if isinstance(fluid, str) else None


def entries_of(fluid: Fluid) -> list[Entry]:
    """Return the entries of its parts: of a named blend, its own entry; of molecules, nothing."""
    parts = [fluid] if isinstance(fluid, str) else parts_of(fluid)
    return [entry for part in parts if (entry := entry_named(part))]


def is_flammable(fluid: Fluid) -> bool:
    """A mixture is taken to burn if a part does, unless it is a named blend that does not."""
    if isinstance(fluid, Mixture):
        fluid = _blend_of(fluid.mass_fractions) or fluid
    return is_designed(fluid) or any(each.flammable != "no" for each in entries_of(fluid))


def _blend_of(parts: dict[str | Molecule, float]) -> str | None:
    """The name of the blend that has this composition."""
    for blend in catalogue().values():
        if blend.components.keys() == parts.keys() and all(
            math.isclose(share, parts[name], abs_tol=1e-4)
            for name, share in blend.components.items()
        ):
            return blend.name
    return None


def unfitted_pairs(names: Iterable[str | Molecule]) -> list[tuple[str, str]]:
    """Return the pairs of these pure fluids for which CoolProp has no interaction parameters."""
    pairs = itertools.combinations((name for name in names if isinstance(name, str)), 2)
    return [pair for pair in pairs if frozenset(pair) not in fitted_pairs()]


def stability_limit(fluid: Fluid) -> float | None:
    """Return the stability limit of a fluid's least stable part, in K; None if any is unknown.

    An alkane made of groups has pentane's.
    """
    limits = []
    for part in parts_of(fluid):
        if isinstance(part, Molecule) and any(part.counts[4:]):
            return None
        limits.append((entry_named(part) or catalogue()["n-Pentane"]).stability_limit_C)
    return None if None in limits else min(filter(None, limits)) + 273.15


@functools.cache
def groups() -> dict[str, dict[str, float]]:
    with (DATA / "groups.csv").open(newline="", encoding="utf-8") as file:
        return {
            row.pop("group"): {key: float(cell) for key, cell in row.items() if cell}
            for row in csv.DictReader(file)
        }


@functools.cache
def fitted_pairs() -> set[frozenset[str]]:
    """The pairs for which CoolProp has interaction parameters."""
    with (DATA / "pairs.csv").open(newline="", encoding="utf-8") as file:
        return {frozenset(row.values()) for row in csv.DictReader(file)}
