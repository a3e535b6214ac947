"""Fitting the whole atlas to a network."""

from collections.abc import Callable
from dataclasses import replace

from snowlib.atlas import territory
from snowlib.atlas.archive_maxima import Network
from snowlib.atlas.learning import learn_layer
from snowlib.atlas.parameters import SHIPPED, Atlas, load_atlas
from snowlib.atlas.trends import regional_trends
from snowlib.errors import DataUnavailableError, FitError


def fit_atlas(network: Network, done: Callable[[str], None] = lambda _: None) -> Atlas:
    """Every layer, with its regional trends. Depth is left out if too few stations have it. `done` hears of each."""
    layers = {}
    for name, maxima in network.layers.items():
        try:
            layer = learn_layer(maxima, network.stations)
        except FitError:
            if name != "depth":
                raise
            done("depth: left out, because too few stations have it")
            continue
        trends = regional_trends(maxima.loc[: maxima.last_valid_index()], layer.stations)
        layers[name] = replace(layer, stations=layer.stations.join(trends))
        done(f"{name}: {len(layer.stations):,} stations, shape {layer.shape[0]:.3f} ± {layer.shape[1]:.3f}")
    try:
        mask = territory.draw_mask()
    except DataUnavailableError:
        mask = load_atlas(SHIPPED).mask
    return Atlas(network.date, network.stations, layers, mask)
