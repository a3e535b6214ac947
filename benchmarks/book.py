"""The build, in a fresh copy of the book with no stored notebooks and no compiled kernels."""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import machine, report, watched
from snowlib.report.project import Project

BUILD = [sys.executable, "-m", "snowlib", "build"]


def main() -> None:
    machine()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch) / "kernels")
        project = Project(Path(scratch) / "book")
        project.lay_out()
        os.environ["SNOWLIB_CACHE"] = str(Path(scratch) / "cache") if os.environ.get("SNOWLIB_DATA") else ""
        for notebook in project.root.rglob("*.ipynb"):
            notebook.unlink()
        seconds, _ = watched(BUILD, project.root)
        report("The whole book from nothing", seconds, "s", under=600)
        size = sum(path.stat().st_size for path in project.front_page.parent.rglob("*") if path.is_file())
        report("The site", size / 1e6, "MB", under=60)
        report("A build with nothing changed", watched(BUILD, project.root)[0], "s", under=30)
        seconds, memory = watched([*BUILD, "--city", "nyc", "--rerun"], project.root)
        report("New York's chapters", seconds, "s", under=60)
        report("  their peak memory, all processes together", memory, "GB", under=1)


if __name__ == "__main__":
    main()
