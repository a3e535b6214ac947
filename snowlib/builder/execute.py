"""Running one chapter with papermill, and making the result fit to store."""

import json
import logging
import os
import re
import signal
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from snowlib.builder import prose
from snowlib.builder.findings import output_notes
from snowlib.builder.job import Job
from snowlib.builder.prose import markdown_text
from snowlib.errors import InputError
from snowlib.files import write_whole

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
INPUT_ERRORS = {"InputError", "FitError", "DataUnavailableError"}
STARTS = 3
ABSENT = "The rest of this chapter is absent"


@dataclass(frozen=True)
class Outcome:
    """An executed notebook and the warnings raised in it; or why there is none."""

    notebook: str = ""
    warnings: list[str] = field(default_factory=list)
    error: str = ""
    bad_input: bool = False


def start_worker(scratch: Path) -> None:
    """Set up a worker process: its kernels run this very interpreter, whatever kernels the user has installed."""
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}", "--log-level=ERROR"]
    spec = {**KERNELSPEC, "argv": [*argv, "--HistoryManager.enabled=False"]}
    write_whole(scratch / "kernels" / "python3" / "kernel.json", json.dumps(spec))
    os.environ["JUPYTER_PATH"] = str(scratch)
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")  # or glibc keeps a heap for every thread that a kernel ever had
    for library in ("OPENBLAS", "OMP", "MKL"):  # the matrices are small, and the cores are busy with other chapters
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    for name in ("SNOWLIB_DATA", "SNOWLIB_CACHE"):  # kernels start in another folder
        if os.environ.get(name):
            os.environ[name] = str(Path(os.environ[name]).resolve())
    logging.disable(logging.CRITICAL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the build ends its workers itself


def run_named(job: Job) -> tuple[Job, Outcome]:
    """`run`, for a pool that returns results in any order.

    A kernel's ports are picked before it opens them, and now and then another takes one first. So it is tried again.
    """
    for _ in range(STARTS):
        try:
            return job, run(job)
        except RuntimeError as error:  # what a cell raises never comes here
            problem = error
    return job, Outcome(error=f"the kernel could not be started: {problem}")


def run(job: Job) -> Outcome:
    """Execute a job. Nothing is written."""
    import papermill
    from nbclient.exceptions import DeadKernelError

    notebook = job.chapter.read()
    notebook.metadata["kernelspec"] = KERNELSPEC
    try:
        with tempfile.TemporaryDirectory() as scratch:
            path, folder = Path(scratch) / "run.ipynb", str(job.chapter.path.parent)
            options = {"progress_bar": False, "request_save_on_cell_execute": False, "start_timeout": 180}
            try:
                papermill.execute_notebook(notebook, path, job.parameters, cwd=folder, **options)
            finally:
                notebook = nbformat.read(path, 4) if path.exists() else notebook
    except papermill.PapermillExecutionError as error:
        if error.ename == "FitError" and job.heading:
            _end_early(notebook, error.evalue)
        elif error.ename in INPUT_ERRORS:
            return Outcome(error=error.evalue, bad_input=True)
        else:
            return Outcome(error=f"{error.ename}: {error.evalue}\nin this cell:\n{error.source}")
    except DeadKernelError:
        return Outcome(error="the kernel died, perhaps for lack of memory.")
    warnings = [*output_notes(notebook, "warning"), *_take_stderr(notebook)]
    try:
        commentary = prose.read_commentary(list(job.commentary), job.chapter.name)
        warnings += prose.finish(notebook, commentary, ended_early="ended" in notebook.metadata)
    except InputError as error:
        return Outcome(error=str(error), bad_input=True)
    if reason := notebook.metadata.get("ended"):
        warnings.append(f"{reason} Chapter {job.chapter.name} ends early, and says so.")
    _tidy(notebook, job)
    return Outcome(nbformat.writes(notebook) + "\n", warnings)


def _end_early(notebook: NotebookNode, reason: str) -> None:
    """A city's data cannot support a chapter's next model. The page keeps what came before, and says why it ends."""
    cells = [cell for cell in notebook.cells if "papermill-error-cell-tag" not in cell.metadata.get("tags", [])]
    failed = [any(output.output_type == "error" for output in cell.get("outputs", [])) for cell in cells]
    box = nbformat.v4.new_markdown_cell(f":::{{admonition}} {ABSENT}\n:class: warning\n{markdown_text(reason)}\n:::")
    notebook.cells = [*cells[: failed.index(True)], box]
    notebook.metadata["ended"] = reason


def _take_stderr(notebook: NotebookNode) -> list[str]:
    """Stray warnings name paths on this machine, so they go to the terminal and not into the book."""
    texts = []
    for cell in notebook.cells:
        for output in [output for output in cell.get("outputs", []) if output.get("name") == "stderr"]:
            cell.outputs.remove(output)
            texts.append(output.text.strip())
    return texts


def _tidy(notebook: NotebookNode, job: Job) -> None:
    """Drop timings and random ids, and hand each figure's alt text to the renderer."""
    about = {"data": list(job.data), "heading": job.heading}
    notebook.metadata = {"kernelspec": KERNELSPEC, "language_info": {"name": "python"}, "snowlib": about}
    _merge_parameters(notebook, job.parameters)
    for number, cell in enumerate(notebook.cells):
        tags = list(cell.metadata.get("tags", []))
        cell.id, cell.metadata = f"cell-{number}", {"tags": tags} if tags else {}
        if alt := " ".join(output_notes({"cells": [cell]}, "alt")):
            cell.metadata["mystnb"] = {"image": {"alt": alt}}
    first = next((cell for cell in notebook.cells if cell.cell_type == "markdown"), None)
    if job.heading and first is not None and first.source.startswith("# "):
        # The theme's print view and Sphinx's search results put a page's title into HTML without escaping it.
        heading = job.heading.replace("<", "‹").replace(">", "›")
        first.source = f"# {markdown_text(heading)}: {first.source[2].lower()}{first.source[3:]}"


def _merge_parameters(notebook: NotebookNode, parameters: dict[str, Any]) -> None:
    """The page shows one cell of parameters, with the values of this run in place of the defaults."""
    notebook.cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    cell = next((cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", [])), None)
    if cell is None:
        return
    for name, value in parameters.items():
        stated = f"{name} = " + (f"{value:_}" if isinstance(value, int) else json.dumps(value, ensure_ascii=False))
        cell.source, found = re.subn(rf"^{name} = [^#\n]*?(?= *(#|$))", stated, cell.source, flags=re.MULTILINE)
        if not found:
            cell.source += f"\n{stated}"
    if all(line.startswith("#") for line in cell.source.splitlines()):
        notebook.cells.remove(cell)
