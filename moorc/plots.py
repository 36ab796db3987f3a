"""Matplotlib plots. Each takes the axes to draw on as `ax`, or makes a figure, and returns them."""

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
from moorc.report.plots.fronts import fronts, hypervolume, variables
from moorc.report.plots.heat_path import heat_path
from moorc.report.plots.operation import duration, months, operating_map, year
from moorc.report.plots.sensitivity import sensitivity
from moorc.report.plots.sweeps import best_fluid

__all__ = [
    "best_fluid",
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
    "months",
    "npv",
    "operating_map",
    "prices",
    "sensitivity",
    "temperature_entropy",
    "temperature_heat",
    "tornado",
    "variables",
    "year",
]
