"""Plots of how well a run's searches have found their fronts."""

import moocore
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from moorc.appraisal.ranking import by_npv
from moorc.campaign.results import Results, answer_of, history_of
from moorc.kernels.records import Floats
from moorc.report.display.figures import finish_panels, first_panels, grid_of, legend
from moorc.report.display.labels import sentence
from moorc.report.display.style import GREY, REST, NothingToPlotError, swatch
from moorc.report.plots.marks import fluid_entries, fluid_style, scale_of
from moorc.report.selection.comparison import Comparison, Condition

_MOST_FRONTS = 60  # in a panel of histories
_BAND = 0.22  # its opacity


def hypervolume(results: Results, *, ax: Axes | None = None) -> Axes:
    """Draw each search's hypervolume by generation, as a share of that of all seeds together.

    A line that ends flat has settled. One that ends below 100 % has missed what other seeds found.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> ax = moorc.plots.hypervolume(moorc.open_run("run"))
    """
    comparison = Comparison(results)
    conditions = first_panels(comparison.conditions_with_fronts)
    histories = [history_of(results, _of_the_best_fronts(comparison, each)) for each in conditions]
    if all(each.empty for each in histories):
        raise NothingToPlotError(f"{results.folder or 'The run'}: holds no history of a search.")
    grid = grid_of(ax, len(conditions))
    for panel, history in zip(grid, histories, strict=True):
        early = [99.0]
        for _, own in history.groupby("case", sort=False):
            shares, look = (
                100 * own["hypervolume"],
                comparison.looks.get(own["fluid"].iloc[0], REST),
            )
            panel.plot(own["generation"], shares, linewidth=1, markevery=[-1], **fluid_style(look))
            early += [max(shares.iloc[len(own) // 8], 50), max(1.1 * shares.iloc[-1] - 10, 0)]
        bottom = min(
            early
        )  # the first generations would hide the rest, but every line's end must show
        panel.set(ylim=(bottom, 100 + 0.04 * (100 - bottom)), xlim=(0, None))
    is_cut = any(
        comparison.fronts[each.front.index].nunique() > _MOST_FRONTS for each in conditions
    )
    title = f"Convergence of the best {_MOST_FRONTS} fronts" if is_cut else "Convergence"
    title += ", against the front of all seeds together" * (results.cases["seed"].nunique() > 1)
    names = [sentence(each.name) for each in conditions]
    finish_panels(grid, "Generation (–)", "Hypervolume (% of final)", title, names)
    legend(grid[-1], fluid_entries(comparison, set(comparison.fluids), linestyle="-", linewidth=1))
    return grid[0]


def _of_the_best_fronts(comparison: Comparison, condition: Condition) -> pd.DataFrame:
    """Return rows of `Results.cases`, with the seeds whose designs have all been beaten by others."""
    best = comparison.fronts[by_npv(condition.front).index].unique()[:_MOST_FRONTS]
    cases = comparison.results.cases
    return cases[cases["case"].map(comparison.front_of_a_case).isin(best)]


def attainment(results: Results, *, ax: Axes | None = None) -> Axes:
    """Draw how far the seeds' fronts of each fluid differ: what half of them attain, and the band of all.

    Args:
        results: The results of a run that sweeps `optimise.seed`, or of several runs with other seeds.
        ax: The axes to draw on. By default a figure is made.

    Example:
        >>> study = moorc.load("study.toml", {"fluids": ["Isobutane"], "sweep.optimise.seed": [1, 2]})
        >>> ax = moorc.plots.attainment(moorc.run(study, progress=False))
    """
    comparison, place = Comparison(results), results.folder or "The run"
    if (
        results.cases["seed"].nunique() < 2
        or len(comparison.objectives) < 2
        or results.internal.is_repriced
    ):
        raise NothingToPlotError(
            f'{place}: has no fronts of several seeds. Run its study with "optimise.seed" in [sweep].'
        )
    conditions = first_panels(comparison.conditions_with_fronts)
    grid, labels = (
        grid_of(ax, len(conditions)),
        [comparison.label(name) for name in comparison.axes],
    )
    senses = np.array([comparison.sense_of(name) for name in comparison.axes])
    for panel, condition in zip(grid, conditions, strict=True):
        cases = results.cases[results.cases["case"].isin([case.name for case in condition.cases])]
        for fluid, own in cases.groupby("fluid", sort=False):
            seeds = [_points(comparison, each) * senses for _, each in own.groupby("seed")]
            if not any(map(len, seeds)):
                continue
            x, attained = _attained(seeds)
            # Where a seed has nothing, the band reaches the worst that any has.
            worst = attained[-1].clip(max=attained[np.isfinite(attained)].max())
            curves = (attained[0], attained[(len(seeds) - 1) // 2], worst)
            best, median, worst = (labels[1].shown(each * senses[1]) for each in curves)
            x, look = labels[0].shown(x * senses[0]), comparison.looks.get(str(fluid), REST)
            panel.fill_between(
                x, best, worst, step="post", color=look.colour, alpha=_BAND, linewidth=0
            )
            marked = np.flatnonzero(np.isfinite(median))
            marked = (
                marked[np.linspace(0, len(marked) - 1, 5).astype(int)] if len(marked) else marked
            )
            panel.plot(
                x,
                median,
                drawstyle="steps-post",
                lw=0.9,
                markevery=list(marked),
                **fluid_style(look),
            )
        across, up = (comparison.column(name)[0][condition.front.index] for name in comparison.axes)
        panel.set(xscale=scale_of(across), yscale=scale_of(up))
    names = [sentence(each.name) for each in conditions]
    finish_panels(
        grid, labels[0], labels[1], f"The spread of {results.cases['seed'].nunique()} seeds", names
    )
    further = [
        swatch("Half of the seeds", color=GREY, linestyle="-", linewidth=0.9),
        Patch(label="Best to worst seed", color=GREY, alpha=_BAND, linewidth=0),
    ]
    legend(grid[-1], [*fluid_entries(comparison, set(comparison.fluids)), *further])
    return grid[0]


def _points(comparison: Comparison, cases: pd.DataFrame) -> Floats:
    """Return the objectives of all that these cases have found, before seeds were merged."""
    fronts = (answer_of(comparison.results, digest).front for digest in cases["digest"])
    found = [np.array([each.get(name, ()) for name in comparison.axes], float).T for each in fronts]
    return np.concatenate(found)


def _attained(seeds: list[Floats]) -> tuple[Floats, Floats]:
    """Return values of a first objective, and the least second one that each seed has up to there, sorted."""
    unbeaten = [own[moocore.is_nondominated(own)] for own in seeds if len(own)]
    x = np.unique(np.concatenate(unbeaten)[:, 0])
    least = [
        np.where(own[:, :1] <= x, own[:, 1:], np.inf).min(axis=0, initial=np.inf) for own in seeds
    ]
    return x, np.sort(least, axis=0)
