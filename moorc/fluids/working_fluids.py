"""The working fluids that no database holds: mixtures, and molecules made of groups.

groups.csv has, for each group: its SAFT-γ Mie shape factor, diameter (Å), energy (K) and repulsive
exponent, and its energy with each other group (Haslam et al. 2020, J. Chem. Eng. Data 65, 5862);
Joback's terms of the ideal gas's heat capacity (J/mol/K); Sastri's liquid conductivity (W/m/K);
Reichenberg's term of the vapour's viscosity; and Sastri and Rao's liquid viscosity at the normal
boiling point (mPa s).
"""

import csv
import functools
from typing import NamedTuple

from moorc.fluids.catalogue import DATA, Entry, catalogue

# K. No fluid with a known limit has a lower one, so it stands in for one that is unknown.
LEAST_STABILITY_LIMIT = 423.15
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


class Mixture(NamedTuple):
    first: str
    second: str
    mass_fraction: float  # of the first

    @property
    def name(self) -> str:
        return f"{self.first}/{self.second}"

    @property
    def mass_fractions(self) -> dict[str, float]:
        """Of the components that it has."""
        both = {self.first: self.mass_fraction, self.second: 1 - self.mass_fraction}
        return {name: fraction for name, fraction in both.items() if fraction}


class Molecule(NamedTuple):
    counts: tuple[int, ...]  # of each of GROUPS

    def total(self, column: str) -> float:
        return sum(
            count * groups()[group][column]
            for group, count in zip(GROUPS, self.counts, strict=True)
        )

    @property
    def is_valid(self) -> bool:
        """Its groups join into one chain or tree, and every half of a double bond has a partner."""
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
        """Of the best-known isomer with these groups; else the formula, with the groups."""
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


Fluid = str | Mixture | Molecule


def name_of(fluid: Fluid) -> str:
    return fluid if isinstance(fluid, str) else fluid.name


def pure_fluids_in(fluid: Fluid) -> list[Entry]:
    """None for a molecule, which the catalogue does not have."""
    if isinstance(fluid, Molecule):
        return []
    names = [fluid] if isinstance(fluid, str) else fluid.mass_fractions
    return [catalogue()[name] for name in names]


def stability_limit(fluid: Fluid) -> float | None:
    """In K, that of its least stable part; None if any is unknown. An alkane has pentane's."""
    if isinstance(fluid, Molecule):
        return None if any(fluid.counts[4:]) else stability_limit("n-Pentane")
    limits = [entry.stability_limit_C for entry in pure_fluids_in(fluid)]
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
