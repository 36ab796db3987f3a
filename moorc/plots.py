"""Matplotlib plots. Each takes the axes to draw on as `ax`, or makes a figure, and returns them.

A plot with a panel for each condition divides the place of `ax`, and returns the first panel.
"""

from moorc.report.display.figures import journal
from moorc.report.display.pictures import save
from moorc.report.flowsheet.sheet import flowsheet
from moorc.report.plots.breakdowns import costs, exergy
from moorc.report.plots.diagrams import (
    coefficients,
    composite_curves,
    grand_composite,
    temperature_entropy,
    temperature_heat,
)
from moorc.report.plots.economics import cash_flow, npv, prices, tornado
from moorc.report.plots.fronts import fronts, variables
from moorc.report.plots.heat_path import heat_path
from moorc.report.plots.operation import duration, months, operating_map, year
from moorc.report.plots.optima import breakdown, parallel
from moorc.report.plots.regions import regions
from moorc.report.plots.searches import attainment, hypervolume
from moorc.report.plots.sensitivity import sensitivity
from moorc.report.plots.supply import supply_curve
from moorc.report.plots.sweeps import best_fluid, sweep

__all__ = [
    "attainment",
    "best_fluid",
    "breakdown",
    "cash_flow",
    "coefficients",
    "composite_curves",
    "costs",
    "duration",
    "exergy",
    "flowsheet",
    "fronts",
    "grand_composite",
    "heat_path",
    "hypervolume",
    "journal",
    "months",
    "npv",
    "operating_map",
    "parallel",
    "prices",
    "regions",
    "save",
    "sensitivity",
    "supply_curve",
    "sweep",
    "temperature_entropy",
    "temperature_heat",
    "tornado",
    "variables",
    "year",
]
