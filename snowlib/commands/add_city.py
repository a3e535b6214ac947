"""`snowlib add`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from snowlib import terminal
from snowlib.commands import options as o
from snowlib.commands.build_book import book_here, laid_out
from snowlib.errors import FitError, InputError
from snowlib.files import write_whole
from snowlib.report.project import Project, check_name


def add(
    name: Annotated[str, typer.Argument(help="A short name for files and addresses, such as 'boston'.")],
    files: Annotated[list[Path] | None, typer.Argument(help="Files of snowfall, or folders of them.")] = None,
    station: Annotated[list[str] | None, typer.Option(help="GHCN ids to download from NCEI.")] = None,
    title: Annotated[str | None, typer.Option(help="The name that readers see.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the city's file if it exists.")] = False,
    *,
    reading: o.Reading,
) -> None:
    """Check a city's files, or download them, and write cities/NAME.toml."""
    from snowlib.report import new_city as adding

    check_name(name)
    project, files = book_here(), files or []
    adding.check_free(project if project.is_book else Project.template(), name, force)
    adding.check_free(project, name, force)
    downloads: list[Path] = []
    credit = None
    if station:  # in `--station A B`, B arrives among the files
        ids = [code for text in [*station, *map(str, files)] for code in re.split(r"[,\s]+", text) if code]
        downloads, credit = _download(ids)
        files, reading = downloads, replace(reading, units="mm", report_units=reading.report_units or reading.units)
    if not files:
        raise InputError(f"Give the city's files, as in `snowlib add {name} snow.csv`, or --station GHCN_ID.")
    record = reading.record(files)
    unit = record.to(reading.report_units or adding.usual_unit(record)).unit
    _try_fit(record.season_maxima(), reading)
    laid_out(project)
    if downloads:
        files = [project.root / "cities" / "data" / name / path.name for path in downloads]
        for source, target in zip(downloads, files, strict=True):
            write_whole(target, source.read_bytes())
    data = {"files": [adding.stored_path(project, path) for path in files], "credit": credit, **vars(reading)}
    path = adding.write_city(project, name, title or re.sub("[-_]+", " ", name).title(), unit, data, record)
    seasons = record.season_maxima().dropna(how="all").index
    terminal.note(
        f"{len(record.stations)} station(s), {len(seasons)} usable seasons from {seasons[0]} to {seasons[-1]}."
    )
    terminal.note(f"Next: snowlib build --city {name}")
    terminal.result(f"{path}\n")


def _download(ids: list[str]) -> tuple[list[Path], str]:
    from snowlib.records import ncei

    paths = []
    for code in dict.fromkeys([ncei.station_id(code) for code in ids]):
        terminal.note(f"Fetching {code} from NCEI…")
        path, note = ncei.download(code)
        paths.append(path)
        if note:
            terminal.note(f"warning: {note}")
    return paths, ncei.CREDIT


def _try_fit(maxima: object, reading: o.Reading) -> None:
    """Raise now the doubts that the report will raise."""
    from snowlib.inference.gev import fit_gev

    try:
        fit_gev(maxima, censor_zeros=True).return_levels(100, method="delta")
    except FitError as error:
        reading.warn(f"{error} The report will describe the data, but give no levels.")
