"""`snowlib lab`."""

import json
import os
import subprocess
import sys
from importlib.util import find_spec
from typing import Annotated

import typer

from snowlib.commands.build_book import book_here, laid_out
from snowlib.errors import InputError
from snowlib.files import write_whole

FIRST = "chapters/methods/introduction.md"


def lab(browser: Annotated[bool, typer.Option(help="Open a browser window.")] = True) -> None:
    """Open the chapters as notebooks in JupyterLab."""
    if find_spec("jupyterlab") is None:
        raise InputError("JupyterLab is not installed. Run `make lab`, or `python -m pip install jupyterlab`.")
    project = laid_out(book_here())
    # A settings folder of the book's own makes a double click open a chapter as a notebook, and not as text.
    settings = project.build / "lab-settings"
    viewers = {"defaultViewers": {"markdown": "Jupytext Notebook", "myst": "Jupytext Notebook"}}
    write_whole(settings / "@jupyterlab" / "docmanager-extension" / "plugin.jupyterlab-settings", json.dumps(viewers))
    command = [sys.executable, "-m", "jupyterlab", f"--LabApp.default_url=/lab/tree/{FIRST}"]
    if not browser:
        command.append("--no-browser")
    environment = os.environ | {"JUPYTERLAB_SETTINGS_DIR": str(settings)}
    raise typer.Exit(subprocess.run(command, cwd=project.root, env=environment, check=False).returncode)
