"""Figures, tables and sentences, made from finished results. Chapters use this package as ``show``.

Every string is shown as plain text, so a name from a user's file can never become markup.
"""

from snowlib.display import checks, comparison, planning
from snowlib.display.claims import claims
from snowlib.display.figure import Figure, new_figure
from snowlib.display.fit_tables import gamma_table, gev_table, gp_table, levels_table, periods_table, refit_table
from snowlib.display.level_figures import levels_figure
from snowlib.display.page import begin, cards, keep, note, say, warning
from snowlib.display.record_figures import completeness_figure, maxima_figure, station_map, storms_figure
from snowlib.display.record_tables import left_out_table, missing_table, quality_table, station_table
from snowlib.display.table import Table, table
from snowlib.display.threshold_figures import choice_table, threshold_diagnostics, threshold_figure

__all__ = [
    "Figure",
    "Table",
    "begin",
    "cards",
    "checks",
    "choice_table",
    "claims",
    "comparison",
    "completeness_figure",
    "gamma_table",
    "gev_table",
    "gp_table",
    "keep",
    "left_out_table",
    "levels_figure",
    "levels_table",
    "maxima_figure",
    "missing_table",
    "new_figure",
    "note",
    "periods_table",
    "planning",
    "quality_table",
    "refit_table",
    "say",
    "station_map",
    "station_table",
    "storms_figure",
    "table",
    "threshold_diagnostics",
    "threshold_figure",
    "warning",
]
