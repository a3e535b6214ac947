"""`snowlib stations`."""

from typing import Annotated

import typer

from snowlib import terminal
from snowlib.errors import InputError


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
