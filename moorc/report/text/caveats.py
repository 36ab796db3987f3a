"""What to know before relying on a recommendation; and apart from that, hints for the study file."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from moorc.analysis.designs import difference_from_today
from moorc.appraisal.designs import TO_FINISH, is_rough, rough_share_words
from moorc.appraisal.optima import REPRICED
from moorc.appraisal.plausibility import scenario_doubts
from moorc.appraisal.ranking import holds_highest_npv
from moorc.campaign.run_folder.folder import RunFolder
from moorc.cycles.records import EXHAUST
from moorc.plant.warning_records import DesignWarning, warning_words, warnings_of
from moorc.process.sized_plant import SizedPlant
from moorc.report.display.entries import Note
from moorc.report.display.labels import amount, label_of, listed
from moorc.report.text.advice import Advice
from moorc.report.text.bounds import bounds_of
from moorc.report.text.fluids import fluid_caveats
from moorc.report.text.money import how_to_count_them, left_out, money_caveats
from moorc.report.text.site import cooling_water_caveats
from moorc.report.text.year import year_caveats
from moorc.study.plausibility import doubts_of
from moorc.study.schema.settings import PRACTICE, TEXTBOOK_NOTE
from moorc.units import CELSIUS, KELVIN
from moorc.units.numerals import figure

_WORTH_RECOVERING = 40  # K
_WET = 0.995  # an exhaust's vapour fraction, below which drops matter
_WARMER_LOOP = (
    "To keep the tubes above the dew point, start the range of loop.return_temperature there."
)
_WARMER_FEED = (
    "To keep the tubes above the dew point, add a [loop] whose return_temperature is above it, "
    "or try a [recuperator]."
)
_TEXTBOOK = (
    "This is a textbook plant, which may be unbuildable and its cost far off. "
    "The practice basis gives plants that can be built."
)


class Caveats:
    def __init__(self, advice: Advice, plant: SizedPlant, given: set[str]) -> None:
        self._advice, self._plant = advice, plant
        self._comparison, self._design, self._case = advice.comparison, advice.design, advice.case
        bounds, notes = list(bounds_of(plant.model, advice.design, given)), list(self._notes())
        self.words = [each.words for each in notes if each.words]
        self.bounds = [each.words for each in bounds]  # why the design stops where it does
        self.hints = list(dict.fromkeys(each.hint for each in (*notes, *bounds) if each.hint))

    def _notes(self) -> Iterator[Note]:
        settings, design = self._case.settings, self._design
        for warning in (each for each in warnings_of(design) if each.is_serious):
            note = _warning_note(design, warning)
            yield note._replace(words=f"Serious. {note.words}")
            if warning.code == "wet_tubes":
                yield Note(hint=_WARMER_LOOP if settings.loop else _WARMER_FEED)
        if settings.basis != PRACTICE:
            yield Note(_TEXTBOOK, TEXTBOOK_NOTE)
        yield from map(Note, filter(None, [difference_from_today(self._case, design)]))
        yield from self._of_a_recuperator()
        yield from self._of_unusual_inputs()
        yield from map(Note, fluid_caveats(settings, self._comparison))
        yield from money_caveats(self._advice)
        yield from self._of_the_design()
        yield from self._of_the_run()
        fixed = [name.replace("_", " ") for name in settings.cost.fixed or {}]
        added = f" It has the study's sums for {listed(fixed)}." if fixed else ""
        lacking = listed(list(left_out(settings)))
        yield Note(f"The estimate leaves out {lacking}.{added}", how_to_count_them(settings))
        yield from year_caveats(self._case, self._advice.year, self._comparison.scenarios)

    def _of_a_recuperator(self) -> Iterator[Note]:
        case, design = self._case, self._design
        exhaust = self._plant.outcome.state(EXHAUST)["temperature"][0]
        spare = CELSIUS.from_si(exhaust) - design["condensation_temperature_C"]
        was_tried = any(
            each.settings.recuperator and each.fluid == case.fluid
            for each in self._comparison.results.study.internal.cases
        )
        if spare > _WORTH_RECOVERING and not was_tried:
            yield Note(
                f"The turbine's exhaust is {amount(spare, KELVIN, 2)} above condensation, so a "
                "recuperator may give much more power. None was tried.",
                "To try a recuperator, add a [recuperator] table.",
            )

    def _of_unusual_inputs(self) -> Iterator[Note]:
        doubts = doubts_of(self._case.settings)
        for scenario in self._comparison.scenarios:
            doubts = scenario_doubts(scenario, self._comparison.currency) | doubts
        if doubts:
            names = listed([label_of(key).words.lower() for key in doubts])
            yield Note(f"Check these inputs, which are unusual: {names}.")
        yield from (Note(hint=f"Check this input: {doubt}") for doubt in doubts.values())

    def _of_the_run(self) -> Iterator[Note]:
        comparison, statuses = self._comparison, self._comparison.results.cases["status"]
        if missing := (~statuses.isin(["done", "infeasible"])).sum():
            yield Note(
                f"{missing:,} of {len(statuses):,} cases failed or have not run. They may do better."
            )
        rough_cases = comparison.front["case"][is_rough(comparison.front)].nunique()
        if is_rough(self._advice.table).iloc[0]:
            yield Note("This design is from a rough front, so a better one of its kind may exist.")
        folder = comparison.results.folder
        if rough_cases and folder and not RunFolder(folder).manifest().finished:
            yield Note(
                "The run stopped in the middle of a race, so fronts are rough.",
                "The command that began this run resumes it.",
            )
        elif rough_cases:
            yield Note(
                rough_share_words(rough_cases, comparison.front["case"].nunique()), TO_FINISH
            )
        if whole := comparison.results.internal.unfiltered:
            yield Note(f"Only a chosen part of the run's {len(whole.front):,} designs is compared.")
        if comparison.results.internal.is_repriced:
            yield Note(REPRICED)
        if comparison.has_conditions:
            yield Note(
                f"The study sweeps conditions that may not be yours to choose. This design has "
                f"{comparison.condition.name}. Other conditions have "
                "other best designs."
            )

    def _of_the_design(self) -> Iterator[Note]:
        case, design, outcome = self._case, self._design, self._plant.outcome
        objectives = case.settings.optimise.objectives
        if not (
            case.settings.optimise.candidates
            or holds_highest_npv(objectives, bool(case.settings.year))
        ):
            aims = listed([label_of(name).words.lower() for name in objectives])
            yield Note(
                f"The search aimed at {aims}, so it may have missed the design of highest NPV."
            )
        if design["condensation_pressure_bar"] < 1.013:
            yield Note(
                "The condenser runs below atmospheric pressure, so air can leak in. It needs a purge unit."
            )
        yield Note(
            "The working fluid's pipes are taken to lose no pressure, and the feed pump to stand "
            "far enough below the condenser for its suction."
        )
        quality = outcome["expansion_quality"][0]
        if quality < _WET and design.get("expander") in ("radial", "axial"):
            yield Note(
                f"The vapour gets {figure(100 * (1 - quality), 2)} % wet in the turbine. "
                "Ask its maker for a guarantee against erosion."
            )
        yield from cooling_water_caveats(case.settings, design)
        yield from _minor_warnings(design)


def _warning_note(design: dict[str, Any], warning: DesignWarning) -> Note:
    owner = warning.owner.replace("_", " ")
    if warning.code == "estimated":
        return Note(f"For {owner}, these are estimates: {warning.subject.replace('_', ' ')}.")
    words = f"{owner.capitalize() if owner.islower() else owner}: {warning_words(warning, 'here')}."
    if warning.code != "pressure_rating":
        return Note(words)
    has_plates = pd.notna(design.get(f"{warning.owner}_plate_count"))
    hint = f'For the pressure in the {owner}, try {warning.owner}.type = "shell_and_tube".'
    return Note(
        f"{words} Its price assumes that rating, so ask for a quote.", hint if has_plates else ""
    )


def _minor_warnings(design: dict[str, Any]) -> Iterator[Note]:
    """The two common kinds are told once, for all the components that they touch."""
    priced, correlated = dict[str, None](), dict[str, None]()
    for warning in (each for each in warnings_of(design) if not each.is_serious):
        if warning.code in ("below_cost_curve", "above_cost_curve"):
            priced[warning.owner.replace("_", " ")] = None
        elif warning.code == "outside_range":
            correlated[warning.owner.replace("_", " ")] = None
        else:
            yield _warning_note(design, warning)
    if correlated:
        yield Note(
            f"Correlations for the {listed(list(correlated))} are used outside their tested range."
        )
    if priced:
        yield Note(
            f"Prices are extrapolated to other sizes for the {listed(list(priced))}. Ask for quotes."
        )
