"""Thermo-economic design of organic Rankine cycles.

The names below are the public interface; every module but `plots` is internal. Each is imported on first
use, so that a command pays only for the libraries that it needs.
"""

import importlib
from typing import TYPE_CHECKING, Any

from moorc.errors import InfeasibleError, InputError, MoorcError
from moorc.version import __version__

if TYPE_CHECKING:
    from moorc import plots
    from moorc.analysis.compromise import compromise
    from moorc.analysis.explanation import explain
    from moorc.analysis.fitting import Fit, fit
    from moorc.analysis.many import evaluate_many
    from moorc.analysis.modules import choose_modules
    from moorc.analysis.rating import rate
    from moorc.analysis.repricing import reprice
    from moorc.analysis.sensitivity import sensitivity
    from moorc.analysis.sites import rank_sites
    from moorc.analysis.verification import verify
    from moorc.analysis.year import year
    from moorc.api import evaluate, run
    from moorc.appraisal.appraise import appraise, cash_flows
    from moorc.appraisal.drivers import drivers, tornado
    from moorc.appraisal.ranking import best_designs, regrets
    from moorc.appraisal.risk import simulate
    from moorc.appraisal.scenario import Scenario
    from moorc.appraisal.scenario_files import load_scenarios
    from moorc.campaign.design_tables import load_designs
    from moorc.campaign.results import Results
    from moorc.campaign.run_folder.reading import open_run
    from moorc.correlations.declaration import correlation
    from moorc.optimise.problem import CycleProblem
    from moorc.plugins.declarations import cost_curve, result
    from moorc.report.html.page import write_report
    from moorc.report.methods.paragraph import methods
    from moorc.report.optima import compare
    from moorc.report.workbook.book import write_workbook
    from moorc.study.study import Study, load
    from moorc.units import display_units

__all__ = [
    "CycleProblem",
    "Fit",
    "InfeasibleError",
    "InputError",
    "MoorcError",
    "Results",
    "Scenario",
    "Study",
    "__version__",
    "appraise",
    "best_designs",
    "cash_flows",
    "choose_modules",
    "compare",
    "compromise",
    "correlation",
    "cost_curve",
    "display_units",
    "drivers",
    "evaluate",
    "evaluate_many",
    "explain",
    "fit",
    "load",
    "load_designs",
    "load_scenarios",
    "methods",
    "open_run",
    "plots",
    "rank_sites",
    "rate",
    "regrets",
    "reprice",
    "result",
    "run",
    "sensitivity",
    "simulate",
    "tornado",
    "verify",
    "write_report",
    "write_workbook",
    "year",
]

_HOMES = {
    "CycleProblem": "optimise.problem",
    "Results": "campaign.results",
    "Scenario": "appraisal.scenario",
    "Study": "study.study",
    "appraise": "appraisal.appraise",
    "evaluate": "api",
    "evaluate_many": "analysis.many",
    "correlation": "correlations.declaration",
    "cost_curve": "plugins.declarations",
    "result": "plugins.declarations",
    "fit": "analysis.fitting",
    "Fit": "analysis.fitting",
    "explain": "analysis.explanation",
    "best_designs": "appraisal.ranking",
    "regrets": "appraisal.ranking",
    "compromise": "analysis.compromise",
    "compare": "report.optima",
    "rank_sites": "analysis.sites",
    "choose_modules": "analysis.modules",
    "reprice": "analysis.repricing",
    "methods": "report.methods.paragraph",
    "cash_flows": "appraisal.appraise",
    "simulate": "appraisal.risk",
    "tornado": "appraisal.drivers",
    "drivers": "appraisal.drivers",
    "load_designs": "campaign.design_tables",
    "load_scenarios": "appraisal.scenario_files",
    "load": "study.study",
    "open_run": "campaign.run_folder.reading",
    "rate": "analysis.rating",
    "run": "api",
    "sensitivity": "analysis.sensitivity",
    "write_report": "report.html.page",
    "write_workbook": "report.workbook.book",
    "display_units": "units",
    "verify": "analysis.verification",
    "year": "analysis.year",
}


def __getattr__(name: str) -> Any:
    if name == "plots":
        return importlib.import_module("moorc.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'moorc' has no attribute {name!r}")
    return getattr(importlib.import_module(f"moorc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
