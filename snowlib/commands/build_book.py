"""`snowlib build`, and finding the book that a command works on."""

from pathlib import Path
from typing import Annotated

import typer

from snowlib import terminal
from snowlib.report.project import Project


def laid_out(project: Project) -> Project:
    if not project.is_book:
        project.lay_out()
        terminal.note(f"Laid out a new book in {project.root}")
    return project


def book_here() -> Project:
    """The book in or above the working folder, or else the folder that will hold a new one."""
    return Project.nearest() or Project(Path.cwd())


def build(
    city: Annotated[list[str] | None, typer.Option(help="Run only this city's chapters. May be repeated.")] = None,
    study: Annotated[list[str] | None, typer.Option(help="Run only this study's chapters. May be repeated.")] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Use 500 bootstrap replicates, not 10,000.")] = False,
    rerun: Annotated[bool, typer.Option("--rerun", help="Run chapters even if nothing has changed.")] = False,
    jobs: Annotated[int | None, typer.Option(min=1, help="Chapters to run at once. Default: one a core.")] = None,
) -> None:
    """Run the chapters that are out of date, and render the book. In a folder with no book, lay one out first."""
    from snowlib.builder.build import Build

    with terminal.steps() as steps:
        front_page = Build(laid_out(book_here()), steps, quick, rerun, jobs).run(city or [], study or [])
    terminal.result(f"{front_page}\n")
