"""The `snowlib` command. Results go to standard output; notes, warnings and progress to standard error."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from snowlib import terminal
from snowlib.errors import BuildError, SnowlibError
from snowlib.report.project import Project

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@app.callback()
def _about() -> None:
    """How extreme can a snowstorm get? Fit a snowfall record, or build the whole book."""


def _project() -> Project:
    """The book in or above the working folder. Where there is none, one is laid out."""
    if (project := Project.nearest()) is None:
        project = Project(Path.cwd())
        project.lay_out()
        terminal.note(f"Laid out a new book in {project.root}")
    return project


@app.command()
def build(
    city: Annotated[list[str] | None, typer.Option(help="Run only this city's chapters. May be repeated.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Use 500 bootstrap replicates, not 10,000.")] = False,
    rerun: Annotated[bool, typer.Option("--rerun", help="Run chapters even if nothing has changed.")] = False,
    jobs: Annotated[int | None, typer.Option(min=1, help="Chapters to run at once. Default: one a core.")] = None,
) -> None:
    """Run the chapters that are out of date, and render the book. In a folder with no book, lay one out first."""
    from snowlib.report.build import Build

    with terminal.steps() as steps:
        front_page = Build(_project(), steps, quick, rerun, jobs).run(city or [])
    print(front_page)


def main() -> None:
    """Run a command. Bad input exits 2 with a message and no traceback; a failed build exits 1."""
    try:
        app()
    except SnowlibError as error:
        terminal.note(f"error: {error}")
        sys.exit(1 if isinstance(error, BuildError) else 2)
    except OSError as error:
        terminal.note(f"error: {error.filename or 'the system'}: {error.strerror or error}.")
        sys.exit(2)
