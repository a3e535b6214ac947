"""`snowlib fit`."""

from typing import Annotated

import typer

from snowlib import terminal
from snowlib.commands import options as o
from snowlib.errors import FitError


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
