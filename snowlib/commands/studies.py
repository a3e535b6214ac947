"""The commands that work on a study."""

from pathlib import Path
from typing import Annotated

import typer

from snowlib import terminal
from snowlib.errors import InputError
from snowlib.files import write_whole


def map_levels(
    study: Annotated[str, typer.Argument(help="A study of kind 'map'.")],
    period: Annotated[int | None, typer.Option(min=2, help="The return period. Default: the study's.")] = None,
    output: Annotated[Path | None, typer.Option(help="Write to this file, not to standard output.")] = None,
) -> None:
    """Save the return level of every grid cell as CSV, with its limits and the GEV parameters."""
    from snowlib.export import to_csv
    from snowlib.report.study import load_study

    found = load_study(study)
    if found.file.kind != "map":
        raise InputError(f"The study '{study}' is of kind '{found.file.kind}', and has no grid.")
    text = to_csv(found.mapper().grid_levels(found.grid, period or found.analysis.period).assign(unit=found.unit))
    if output is None:
        terminal.result(text)
    else:
        write_whole(output, text)
