"""The commands that need no book: maxima, fit and stations."""

from typing import Annotated

import typer

from snowlib import terminal
from snowlib.commands import options as o
from snowlib.errors import FitError, InputError


def maxima(files: o.Files, reading: o.Reading) -> None:
    """Print the largest storm of each usable season, as CSV: station,season,maximum,unit."""
    from snowlib.export import to_csv

    record = reading.record(files, to_fit=False)
    record = record.to(reading.report_units or record.unit)
    table = record.season_maxima().rename_axis(columns="station").unstack().dropna().rename("maximum").reset_index()
    terminal.result(to_csv(table.assign(unit=record.unit), 8))


def fit(
    files: o.Files,
    reading: o.Reading,
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    trend: Annotated[bool, typer.Option("--trend", help="Let the location change linearly with time.")] = False,
    period: Annotated[list[int] | None, typer.Option(help="A return period in years. May be repeated.")] = None,
    replicates: Annotated[int, typer.Option(max=1_000_000, help="The size of the bootstrap.")] = 10_000,
    seed: Annotated[int, typer.Option(min=0, help="The seed of the bootstrap.")] = 1,
) -> None:
    """Fit the GEV distribution to the season maxima, and print return levels with intervals."""
    record = reading.record(files)
    record = record.to(reading.report_units or record.unit)

    from snowlib.inference import pooling
    from snowlib.inference.gev import fit_gev
    from snowlib.report import quick_fit

    try:
        table = record.season_maxima()
        found = fit_gev(table, trend=trend, **pooling.recommended(table))
        levels = found.return_levels(period or [25, 50, 75, 100], replicates=replicates, rng=seed)
    except FitError as error:
        raise FitError(f"{files[0].name or files[0]}: {error}") from None
    remarks = {"warnings": reading.warned, "notes": list(record.notes)}
    text = (
        quick_fit.as_json(found, levels, record.unit, remarks)
        if json
        else quick_fit.as_text(found, levels, record.unit)
    )
    terminal.result(text + "\n")


def stations(
    name: Annotated[str, typer.Argument(help="Words from the station's name, or its state.")] = "",
    near: Annotated[str | None, typer.Option(metavar="LAT,LON", help="List the nearest to this position.")] = None,
    limit: Annotated[int, typer.Option(min=1, help="How many to list.")] = 20,
) -> None:
    """Find station ids in the GHCN list, for `snowlib add --station`."""
    from snowlib.records import station_list

    if not name.strip() and near is None:
        raise InputError('Give a name, as in `snowlib stations "buffalo"`, or --near LAT,LON.')
    position = None if near is None else station_list.position(near)
    found = station_list.search(station_list.ghcn_stations(), name, position)
    if found.empty:
        raise InputError(f"No station's name has '{name}'. Try fewer words, or --near LAT,LON.")
    terminal.result(found.head(limit).to_string(index=False, na_rep="") + "\n")
    more = f"Showing {limit} of {len(found):,}; --limit shows more. " * (len(found) > limit and near is None)
    terminal.note(f"{more}The list does not say which stations measure snow. Ids that start USW are the likeliest.")
