"""A paragraph on the models, correlations, cost curves and search that a run used."""

import collections
import math
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from moorc.analysis.designs import designs_of
from moorc.appraisal.appraise import listed as listed_scenarios
from moorc.appraisal.currencies import currency_of
from moorc.appraisal.designs import is_rough
from moorc.appraisal.emissions import states_its_charge
from moorc.appraisal.scenario import Scenario
from moorc.campaign.results import Results, one_run
from moorc.campaign.run_folder.folder import RunFolder
from moorc.campaign.run_folder.given_keys import given_keys, is_among
from moorc.campaign.run_folder.manifest import todays_versions
from moorc.campaign.run_folder.reading import by_hardware
from moorc.correlations.registry import named
from moorc.errors import InputError
from moorc.exchangers.types import construction_of
from moorc.files.outputs import check_output, write_output
from moorc.fluids import secondary_fluids
from moorc.fluids.catalogue import catalogue
from moorc.fluids.warming import gwp_of, most_gwp_of
from moorc.fluids.working_fluids import Fluid, OwnFluid, entry_named, is_designed, name_of, parts_of
from moorc.plugins.declarations import OwnResult
from moorc.report.display.labels import label_of, layout_name, listed
from moorc.report.methods import references
from moorc.report.text.advice import terms_words
from moorc.study.cost_curves import chosen_curves, study_index
from moorc.study.schema.hardware import FACTORS, correlation_keys
from moorc.study.schema.keys import AUTO
from moorc.study.schema.settings import Settings
from moorc.study.schema.streams import is_gas

_MOST_FLUIDS = 12  # that are named with their sources
_ALGORITHMS = {
    "nsga2": "NSGA-II (Deb et al. 2002)",
    "nsga3": "NSGA-III (Deb and Jain 2014)",
    "sms_emoa": "SMS-EMOA (Beume, Naujoks and Emmerich 2007)",
}
_PASSAGES = {
    "plate": "between plates",
    "tube": "in tubes",
    "shell": "in a baffled shell",
    "bundle": "outside a tube bundle",
    "fins": "over finned tubes",
    "any": "in any passage",
}
_REGIMES = {
    "single_phase": "single-phase flow",
    "supercritical": "supercritical flow",
    "boiling": "boiling",
    "condensing": "condensation",
    "two_phase_friction": "two-phase friction",
}
_PARTS = {
    "recuperator": "a recuperator",
    "loop": "an intermediate loop",
    "dry_cooler": "a dry cooler",
    "cooling_tower": "a wet cooling tower (Merkel 1925)",
    "sold_heat": "a sale of heat",
}
_EFFICIENCIES = {
    "expander": "turbine_efficiency",
    "pump": "pump_efficiency",
    "generator": "generator_efficiency",
}
_EXPANDERS = {
    "radial": "radial turbines",
    "axial": "axial turbines",
    "steam": "steam turbines",
    "screw": "screws",
    "scroll": "scrolls",
}


def methods(
    results: Results, bib: str | os.PathLike[str] | None = None, *, scenario: Scenario | None = None
) -> str:
    """Describe the models, correlations, cost curves and search behind a run's designs, for a paper.

    Args:
        results: The results of `moorc.run` or `moorc.open_run`, or a part of them.
        bib: A file, into which the works that the paragraph names are written as BibTeX.
        scenario: The prices and terms. By default they are the study's own.

    Returns:
        One paragraph of plain text.

    Example:
        >>> "Deb et al. 2002" in moorc.methods(moorc.open_run("run"), "methods.bib")
        True
    """
    if bib and Path(bib).suffix.lower() != ".bib":
        raise InputError(f"{bib}: must end in .bib.")
    if bib:
        check_output(Path(bib))
    designs = designs_of(one_run(results, "The paragraph on methods"))
    cases = [case for case, _ in by_hardware(results, designs)]
    every = [case.settings for case in cases]
    fluids = list(dict.fromkeys(fluid for case in cases for fluid in case.candidates))
    pure = list(
        dict.fromkeys(part for each in fluids for part in parts_of(each) if isinstance(part, str))
    )
    versions = (
        RunFolder(results.folder).manifest().versions if results.folder else todays_versions()
    )
    (terms,) = listed_scenarios(scenario or results.study.scenario, designs)
    sentences = [
        *_plants(every, versions),
        *_properties(fluids, pure, every, versions),
        *_exchangers(every),
        *_machines(every, designs),
        *_costs(every),
        *_own_results(every),
        *_search(results, every, versions),
        *_appraisal(terms, designs, fluids, every),
    ]
    paragraph = " ".join(sentences)
    if bib:
        of_fluids = (each for name in pure for each in references.of_a_fluid(name))
        cited = references.named_in(paragraph.replace(_of_coolprop(pure), ""))
        write_output(Path(bib), references.as_bibtex([*cited, *of_fluids]))
    return paragraph


def _any_of(values: Iterable[Any], last: str = "or") -> str:
    """List the distinct values that cases have."""
    return listed(list(dict.fromkeys(map(str, values))) or [""], last)


def _plants(every: list[Settings], versions: dict[str, str]) -> Iterator[str]:
    layouts = _any_of((layout_name(each.cycle.layout) for each in every), "and")
    bases = _any_of(f"its {each.basis} defaults" for each in every)
    yield (
        f"Plants with {layouts} cycles were sized at steady state with moorc "
        f"{versions['moorc'].partition('+')[0]}, using {bases}."
    )
    for part, words in _PARTS.items():
        if count := sum(part in each.parts for each in every):
            yield f"{'They have' if count == len(every) else 'Some have'} {words}."


def _of_coolprop(pure: list[str]) -> str:
    if len(pure) > _MOST_FLUIDS:
        return f"{len(pure)} fluids"
    works = {
        name: "; ".join(dict.fromkeys(map(references.author_and_year, references.of_a_fluid(name))))
        for name in pure
    }
    return listed([f"{name} ({own})" if own else name for name, own in works.items()] or [""])


def _properties(
    fluids: list[Fluid], pure: list[str], every: list[Settings], versions: dict[str, str]
) -> Iterator[str]:
    library = f"CoolProp {versions['CoolProp']} (Bell et al. 2014)"
    if pure:
        yield f"Properties were tabulated from {library}, for {_of_coolprop(pure)}."
    else:
        yield f"moorc tabulates properties from {library}."
    if estimated := [name for name in pure if catalogue()[name].estimated]:
        names = listed(estimated) if len(estimated) <= _MOST_FLUIDS else f"{len(estimated)} fluids"
        yield (
            f"Where CoolProp has no sound transport model, as for some properties of {names}, they are "
            f"fits of the package thermo {versions.get('thermo', '')} or estimates."
        )
    yield from (_own_fluid(each) for each in fluids if isinstance(each, OwnFluid))
    if mixed := [each for each in fluids if len(parts_of(each)) > 1 and not is_designed(each)]:
        yield f"The mixtures {_mixture_words(mixed)} follow CoolProp's multi-fluid model."
    streams = (
        each
        for settings in every
        for each in (*settings.source, settings.sink, settings.loop)
        if each
    )
    media = _any_of(
        (secondary_fluids.in_words(each.fluid).lower() for each in streams if each.fluid), "and"
    )
    yield f"The source, the sink and any loop are {media}, also with CoolProp's properties."
    if any(map(is_designed, fluids)):
        yield (
            "Designed molecules follow SAFT-γ Mie (Papaioannou et al. 2014), with the parameters of "
            "Haslam et al. 2020, and transport properties from group contributions."
        )
    has_films = any(
        each.type != "fixed_u" for settings in every for each in settings.exchangers.values()
    )
    if has_films and any(len(parts_of(fluid)) > 1 for fluid in fluids):
        yield "Mixtures boil and condense with the correction of Silver, and of Bell and Ghaly 1973."
    sources = [source for settings in every for source in settings.source]
    if any(source.salinity for source in sources):
        yield "Brine follows Driesner 2007 and Phillips et al. 1981."
    if any(is_gas(source) and {"SO2", "SO3"} & set(source.mole_fractions) for source in sources):
        yield "The acid dew point is that of Verhoff and Banchero 1974."


def _own_fluid(fluid: OwnFluid) -> str:
    entry = fluid.entry
    equation = "the equation of state of a file that the study gives"
    if entry.cubic_equation:
        constants = "the study's" if entry.definition else "CoolProp's"
        equation = f"the {entry.cubic_equation} equation with {constants} constants and ideal gas"
    elif not entry.definition:
        equation = f"the backend {entry.backend}"
    if entry.estimated:
        equation += f"; its {listed(entry.estimated)} are fits of the package thermo or estimates"
    return f"{fluid.name} follows {equation}."


def _mixture_words(mixtures: list[Fluid]) -> str:
    """Of a mixture whose composition is a variable, only the range is given."""
    by_name = collections.defaultdict(list)
    for each in mixtures:
        by_name[name_of(each)].append(parts_of(each))
    words = []
    for name, own in by_name.items():
        shares = {part: sorted(100 * each.get(part, 0) for each in own) for part in own[0]}
        ends = {
            part: _any_of((f"{each[0]:.3g}", f"{each[-1]:.3g}"), "to")
            for part, each in shares.items()
        }
        words.append(
            f"{name} ({', '.join(f'{span} % {name_of(part)}' for part, span in ends.items())} by mass)"
        )
    return listed(words)


def _exchangers(every: list[Settings]) -> Iterator[str]:
    hardware, uses, factors = (collections.defaultdict[str, list[Any]](list) for _ in range(3))
    for settings in every:
        for position, exchanger in settings.exchangers.items():
            construction = construction_of(exchanger.type or "", exchanger.kind or "")
            words = (construction.kind or construction.type).replace("_", " ")
            hardware[settings.table_of(position).replace("_", " ")].append(
                words.replace("fixed u", "a given U")
            )
            for key, regime, passage in correlation_keys(construction):
                known = named(regime, passage, settings.own_correlations)
                if correlation := known.get(getattr(exchanger, key) or ""):
                    source = correlation.source or f"the study's own, {correlation.name}"
                    uses[source.partition(";")[0]].append(
                        f"{_REGIMES[regime]} {_PASSAGES[passage]}"
                    )
            for key in filter(exchanger.gives, FACTORS):
                what = f"{key.removesuffix('_factor')} in the {position}".replace("_", " ")
                factors[what].append(getattr(exchanger, key).written())
    built = "; ".join(f"{position}: {_any_of(kinds)}" for position, kinds in hardware.items())
    yield f"Each exchanger was sized by integrating along it, with its pinch held everywhere ({built})."
    if uses:
        parts = (f"for {_any_of(where, 'and')}, {source}" for source, where in uses.items())
        yield f"The correlations are: {'; '.join(parts)}."
    if factors:
        scaled = [
            f"by {_any_of(f'{each:g}' for each in own)} for {what}" for what, own in factors.items()
        ]
        yield f"They were multiplied {listed(scaled)}."


def _machines(every: list[Settings], designs: pd.DataFrame) -> Iterator[str]:
    kinds = set(designs.filter(["expander", "second_expander"]).to_numpy().ravel())
    if found := [words for kind, words in _EXPANDERS.items() if kind in kinds]:
        yield f"The expanders are {listed(found, 'or')}, within the limits of their kind."
    is_sized = any(each.cycle.turbine_efficiency == AUTO for each in every)
    if any(each.cycle.turbine_model != "constant" for each in every) or (
        is_sized and kinds & {"radial", "axial"}
    ):
        yield "A turbine's efficiency follows from its size and volume ratio (Macchi and Astolfi 2017)."
    machines = collections.defaultdict(list)
    for machine, key in _EFFICIENCIES.items():
        values = filter(None, (getattr(each.cycle, key) for each in every))
        if words := _any_of(
            "a function of size" if each == AUTO else each.written() for each in values
        ):
            machines[words].append(machine)
    efficiencies = listed([f"{words} for the {listed(names)}" for words, names in machines.items()])
    basis = _any_of(each.cycle.efficiency_basis for each in every)
    yield f"The efficiency is {efficiencies}; that of expander and pump is {basis}."


def _costs(every: list[Settings]) -> Iterator[str]:
    for model in dict.fromkeys(each.cost.model for each in every):
        own, uses = (
            [each for each in every if each.cost.model == model],
            collections.defaultdict(list),
        )
        for settings in own:
            for name, chosen in chosen_curves(settings).items():
                source = "the study" if chosen.component.coefficients else chosen.curve.source
                exchanger = settings.exchangers.get(name)
                item = (
                    f"{exchanger.kind} exchangers"
                    if exchanger and exchanger.has_kind and not chosen.own
                    else name
                )
                uses[_in_a_sentence(source.partition(";")[0])].append(item.replace("_", " "))
            for name in (
                *(settings.cost.fixed or ()),
                *(["module"] if settings.cost.module_quote else ()),
            ):
                uses["the study"].append(name.replace("_", " "))
        scope = _any_of(each.cost.scope.replace("_", " ") for each in own)
        index = _any_of(f"{study_index(each.cost):g}" for each in own)
        factors = _any_of(f"{each.cost.factor:g}" for each in own)
        name = (
            "moorc's market model" if own[0].cost.is_market else f"the model after {model.title()}"
        )
        yield (
            f"The {scope} cost was estimated with {name}, in {own[0].cost.currency} at a Chemical "
            f"Engineering Plant Cost Index of {index}{'' if factors == '1' else f', times {factors}'}."
        )
        parts = (f"{_any_of(names, 'and')} ({source})" for source, names in uses.items())
        yield f"It prices the {'; the '.join(parts)}."


def _own_results(every: list[Settings]) -> Iterator[str]:
    for model in dict.fromkeys(
        model for each in every for _, model in each.own(OwnResult).values()
    ):
        source = f"follows {model.source}" if model.source else "is the study's own function"
        yield f"The result {model.name} {source}."


def _in_a_sentence(source: str) -> str:
    is_a_name = not source.startswith(("Judgement", "Fitted", "Between", "Three"))
    return source if is_a_name else source[0].lower() + source[1:]


def _search(results: Results, every: list[Settings], versions: dict[str, str]) -> Iterator[str]:
    options = [each.optimise for each in every if each.is_searched]
    if not options:
        return
    columns = (column for each in every if each.is_searched for column in each.objectives)
    aims = _any_of((label_of(column.heading).words for column in columns), "and")
    length = _any_of(
        f"for {each.generations} generations"
        if each.generations
        else "until its hypervolume settled"
        for each in options
    )
    algorithm = _any_of(
        _ALGORITHMS[each.algorithm] if len(each.objectives) > 1 else "a genetic algorithm"
        for each in options
    )
    yield (
        f"Each fluid and layout was optimised for {_lowered(aims)} with {algorithm} in pymoo "
        f"{versions['pymoo']} (Blank and Deb 2020), with a population of "
        f"{_any_of(each.population for each in options)}, {length}."
    )
    given = given_keys(results.study) or ()
    limits = (
        f"{_lowered(label.words)} {'at most' if end == 'max' else 'at least'} {label.amount(value)}"
        for each in every
        for name, limit in each.limits.items()
        for end in ("min", "max")
        if is_among(f"limits.{name}.{end}", given)
        and (value := limit.bound(name, end, each)) is not None
        for label in [label_of(each.column(name).heading, each.cost.currency)]
    )
    if words := _any_of(limits, "and"):
        yield f"Designs were held to these limits: {words}."
    if any(each.is_seeded for each in options):
        yield "Local searches by SLSQP gave the first generation."
    if any(each.polish for each in options):
        yield "A local search polished each end of a front."
    if (seeds := results.cases["seed"].nunique()) > 1:
        yield f"The fronts of {seeds} seeds were merged."
    if is_rough(results.front).any():
        yield "Searches that were unlikely to reach the overall front were stopped early."
    if results.internal.is_repriced:
        yield "The search used other costs; its designs were then priced as above, and not optimised again."


def _lowered(words: str) -> str:
    return " ".join(
        each if each[1:] != each[1:].lower() else each.lower() for each in words.split(" ")
    )


def _appraisal(
    scenario: Scenario, designs: pd.DataFrame, fluids: list[Fluid], every: list[Settings]
) -> Iterator[str]:
    if any(each.year for each in every):
        yield "Each plant was rated as built at representative conditions of its year."
    yield f"Net present values are at {terms_words(scenario, currency_of(designs), designs)}."
    if not states_its_charge(designs):
        return
    entries = (entry_named(part) for fluid in fluids for part in parts_of(fluid))
    sources = [entry.gwp_source for entry in entries if entry]
    bounds = _any_of(
        f"{most_gwp_of(part):g}"
        for each in fluids
        for part in parts_of(each)
        if math.isnan(gwp_of(part))
    )
    known = f"from {_any_of(filter(None, sources), 'and')}" if any(sources) else "not known"
    unknown = (
        f", and {bounds} as an upper bound where those have none"
        if designs["gwp"].isna().any()
        else ""
    )
    yield (
        f"Direct emissions are those of losing {100 * scenario.leak_fraction:g} % of the charge each year "
        f"and {100 * scenario.end_of_life_loss:g} % at the end, "
        f"with 100-year global warming potentials {known}{unknown}."
    )
