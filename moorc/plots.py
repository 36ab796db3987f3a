"""Matplotlib plots. Each takes the axes to draw on as `ax`, or makes a figure, and returns them."""

from moorc.report.breakdowns import costs, exergy
from moorc.report.diagrams import (
    coefficients,
    composite_curves,
    grand_composite,
    temperature_entropy,
    temperature_heat,
)
from moorc.report.economics_plots import cash_flow, npv, tornado
from moorc.report.flowsheet.sheet import flowsheet
from moorc.report.fronts import fronts, hypervolume, variables
from moorc.report.heat_path import heat_path
from moorc.report.price_plot import prices
from moorc.report.rating_plot import operating_map
from moorc.report.sensitivity_plots import sensitivity
from moorc.report.sweeps import best_fluid
from moorc.report.year_plots import duration, months, year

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
