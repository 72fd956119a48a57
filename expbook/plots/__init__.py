"""Figures. Each function draws on an `ax`, made if not given, and returns it."""

from ._basic import intervals, lifelines, use_style
from ._model_checks import probability_plot, survival, total_time_plot

__all__ = [
    "intervals",
    "lifelines",
    "probability_plot",
    "survival",
    "total_time_plot",
    "use_style",
]
