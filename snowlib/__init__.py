"""snowlib: how extreme can a snowstorm get?

The names exported here are the stable interface. Everything in the sub-packages may change between releases.
"""

from importlib import import_module
from typing import Any

# Names load on first use, so that a command which only reads files does not wait for the compiler to import.
_HOMES = {
    "errors": [
        "SnowlibError",
        "InputError",
        "FitError",
        "DataUnavailableError",
        "SnowlibWarning",
        "DataWarning",
        "DoubtfulFitWarning",
        "FailedReplicatesWarning",
        "ExtrapolationWarning",
    ],
    "records.registry": ["fetch"],
    "records.readers": ["read"],
    "records.record": ["Record"],
    "records.seasons": ["SeasonRule"],
    "models.distribution": ["GEV"],
    "inference.gev": ["fit_gev", "merge_closest"],
    "inference.gp": ["fit_gp", "merge_thresholds"],
    "inference.point_process": ["fit_point_process", "fit_r_largest"],
    "inference.lmoments": ["fit_lmoments"],
    "inference.selection": ["compare_models", "likelihood_ratio_test"],
    "inference.checks": ["goodness_of_fit", "season_influence"],
    "inference.extremal_index": ["extremal_index"],
    "inference.threshold_plots": ["mean_residual_life", "parameter_stability"],
    "inference.gamma": ["gamma_comparison"],
    "inference.histospline": ["fit_log_histospline"],
    "spatial.smooth": ["fit_smooth_gev"],
    "spatial.pairwise": ["fit_max_stable"],
    "spatial.dependence": ["MaxStable"],
    "spatial.two_step": ["fit_two_step"],
    "report.study": ["load_study"],
    "report.city": ["load_city"],
}
_MODULES = {name: module for module, names in _HOMES.items() for name in names}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'snowlib' has no attribute '{name}'")
    return getattr(import_module(f"snowlib.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
