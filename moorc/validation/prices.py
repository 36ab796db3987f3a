"""The market model against what real plants and modules have cost."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from moorc.costs.curves import curves
from moorc.costs.real_prices import BAND, PRICE_YEAR, RealPlant, real_plants
from moorc.study.study import Study, load
from moorc.units.numerals import figure
from moorc.validation.checks import Check, Optimiser, finding, span
from moorc.validation.price_fit import (
    Estimates,
    LeftOut,
    fitted_factors,
    geometric_mean,
    scatter,
    size_law_ratios,
)

# What a kW earns over its life, as a multiple of the least that it can cost on that source.
_WORTH_OF_POWER = 1.5
_MEAN, _MOST_SCATTER, _IN_BAND = (0.85, 1.18), 1.7, (0.7, 0.9)
_ROUNDING = 0.1  # of a constant that ships, against the fit


def study_of(plant: RealPlant) -> Study:
    path = Path(__file__).with_name("data") / "plants" / f"{plant.key}.toml"
    return load(path, {"name": plant.name, "cost.year": PRICE_YEAR})


def design_to_build(front: pd.DataFrame) -> Any:
    """Return the design of highest NPV in a market where the plant pays. Its real price has no say in it."""
    worth = _WORTH_OF_POWER * front["sic_per_kW"].min() * front["net_power_kW"]
    return front.loc[(worth - front["investment"]).idxmax()]


def design_points() -> Iterator[Check]:
    """Their designs are not known."""
    yield from ()


def optima(optimise: Optimiser) -> Iterator[Check]:
    plants, studies = real_plants(), list(map(study_of, real_plants()))
    designs = [design_to_build(optimise(study)) for study in studies]
    estimates = estimates_of(plants, studies, designs)
    left_out = LeftOut.of(estimates)
    own = np.sum(estimates.parts(np.ones(2)), axis=0)
    for plant, cost, ratio in zip(plants, own, left_out.ratios, strict=True):
        item, real = f"{plant.name}: {plant.scope}, {figure(plant.power_kW)} kW", plant.usd_per_kW
        for words, found in (("USD/kW", cost), ("if left out of the fit", ratio * real)):
            yield Check(item, words, real, found, 100 * (found / real - 1))
    yield from _accuracy(plants, left_out)
    yield _constants(estimates, left_out)


def estimates_of(
    plants: Sequence[RealPlant], studies: Sequence[Study], designs: Sequence[Any]
) -> Estimates:
    """Return the real prices and their estimates' parts for each kW, gross or net as the real plant's is."""
    values = []
    for plant, study, row in zip(plants, studies, designs, strict=True):
        cost = study.internal.cases[0].settings.cost
        share = cost.installation_share or 0.0
        assert cost.assembly_share
        equipment = row["assembly_cost"] * (1 + 1 / cost.assembly_share)
        package, project = row["package_cost"], row.get("project_cost", 0.0)
        site = row["investment"] - (1 + share) * (equipment + package) - project
        power = row[f"{plant.power_basis}_power_kW"]
        sums = (equipment / power, package / power, share, site / power, project / power)
        values.append((plant.usd_per_kW, *sums))
    return Estimates(*np.transpose(values))


def _accuracy(plants: tuple[RealPlant, ...], left_out: LeftOut) -> Iterator[Check]:
    is_module = left_out.estimates.is_module
    modules, installed = left_out.ratios[is_module], left_out.ratios[~is_module]
    mean = geometric_mean(installed)
    yield finding(
        f"Installed plants that are left out have a geometric mean of {span(_MEAN, 2)} of their price",
        _MEAN[0] <= mean <= _MEAN[1],
        f"{mean:.2f}",
        is_held=True,
    )
    built = [plant for plant in plants if plant.scope == "installed"]
    powers, prices = np.transpose([(each.power_kW, each.usd_per_kW) for each in built])
    farthest = int(np.argmax(abs(np.log(installed))))
    yield finding(
        f"They scatter by a factor of at most {_MOST_SCATTER}",
        scatter(installed) <= _MOST_SCATTER,
        f"{scatter(installed):.2f}; without {built[farthest].name}, "
        f"{scatter(np.delete(installed, farthest)):.2f}. A power law of size, fitted "
        f"likewise, scatters by {scatter(size_law_ratios(powers, prices)):.2f}",
    )
    yield finding(
        f"Each module that is left out is within a factor of {_MOST_SCATTER}",
        np.exp(abs(np.log(modules))).max() <= _MOST_SCATTER,
        ", ".join(f"{ratio:.2f}" for ratio in modules),
    )
    inside = left_out.within_band()
    yield finding(
        "The band holds about four in five of those left out",
        _IN_BAND[0] <= np.mean(inside) <= _IN_BAND[1],
        f"{sum(inside)} of {len(inside)}",
        is_held=True,
    )


def _constants(estimates: Estimates, left_out: LeftOut) -> Check:
    shipped = [curves()[name].coefficients[0] for name in ("module_package", "project")]
    package, project = fitted_factors(estimates) * shipped
    module, site = left_out.spreads()
    shares = np.array([package, project, module, site]) / [*shipped, BAND.module, BAND.site]
    return finding(
        "The model's constants are those that all these prices give",
        abs(shares - 1).max() <= _ROUNDING,
        f"At 1 MW, package {package:,.0f} USD and project {project:,.0f} USD. "
        f"Spread of the module {module:.2f}, of the rest {site:.2f}",
        is_held=True,
    )
