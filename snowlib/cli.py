"""The `snowlib` command. Results go to standard output; notes, warnings and progress to standard error."""

import sys

import typer

from snowlib import terminal
from snowlib.commands import book, records, simulations, studies
from snowlib.errors import BuildError, SnowlibError

app = typer.Typer(
    help="How extreme can a snowstorm get? Fit a snowfall record, or build the whole book.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    book.add,
    book.build,
    records.maxima,
    records.fit,
    records.stations,
    simulations.simulate,
    simulations.coverage,
):
    app.command()(command)
app.command("map")(studies.map_levels)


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
