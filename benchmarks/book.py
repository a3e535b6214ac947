"""The build, in a fresh copy of the book with no stored notebooks, compiled kernels or cached results."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import machine, report, watched
from snowlib.report.project import Project

BUILD = [sys.executable, "-m", "snowlib", "build"]


def measure(scratch: Path) -> None:
    os.environ["NUMBA_CACHE_DIR"] = str(scratch / "kernels")
    project = Project(scratch / "book")
    project.lay_out()
    os.environ["SNOWLIB_CACHE"] = str(scratch / "cache") if os.environ.get("SNOWLIB_DATA") else ""
    for notebook in project.root.rglob("*.ipynb"):
        notebook.unlink()
    seconds, memory = watched(BUILD, project.root)
    report("The whole book from nothing", seconds, "s", under=600)
    report("  peak memory, all processes together", memory, "GB")
    size = sum(path.stat().st_size for path in project.front_page.parent.rglob("*") if path.is_file())
    report("The site", size / 1e6, "MB", under=60)
    report("A build with nothing changed", watched(BUILD, project.root)[0], "s", under=30)
    for name in ("nyc", "chicago"):
        # A rerun that gave the same bytes would leave Sphinx nothing to do, so these pages are made out of date.
        for notebook in [*project.root.glob(f"book/{name}/*.ipynb"), *project.root.glob("book/*.ipynb")]:
            notebook.write_bytes(notebook.read_bytes() + b"\n")
        (project.front_page.parent / "book" / "index.html").unlink()
        seconds, memory = watched([*BUILD, "--city", name, "--rerun"], project.root)
        report(f"The chapters of {name}, the overview pages and their HTML", seconds, "s", under=30)
        report("  peak memory, all processes together", memory, "GB", under=0.8)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="an empty folder to build in, which is kept")
    folder = parser.parse_args().keep
    machine()
    with tempfile.TemporaryDirectory() as scratch:
        measure(folder.resolve() if folder else Path(scratch))


if __name__ == "__main__":
    main()
