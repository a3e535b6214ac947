"""Jupyter Book's build, as a process of its own: ``python -m snowlib.builder.run_sphinx BOOK OUTPUT``.

It loads its extensions at once, and starts when it is sent a line, so that it can get ready while chapters run.
"""

import gc
import os
import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from jupyter_book.sphinx import build_sphinx
from pybtex import plugin
from sphinx.ext import viewcode

SLOW_TO_LOAD = (
    "myst_nb.sphinx_ext",
    "sphinx_book_theme",
    "sphinxcontrib.bibtex",
    "sphinx.builders.html",
    "sphinx.builders.latex",
    "sphinx.builders.linkcheck",
    "sphinx.domains.c",
    "sphinx.domains.cpp",
    "sphinx.ext.autodoc",
    "pygments.lexers.python",
)
LIBRARY = Path(__file__).parents[2]


def _source_file(_: object, module: str) -> str:
    """viewcode imports every documented module just to learn its file's date, and with them the scientific stack."""
    path = LIBRARY.joinpath(*module.split("."))
    return str(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"))


def get_ready() -> None:
    """Do the slow things that do not depend on the book."""
    gc.set_threshold(100_000)  # Sphinx makes millions of nodes that live to the end
    for name in SLOW_TO_LOAD:
        import_module(name)
    BeautifulSoup("", "html.parser").select("a.b > c[d]:not(e), #f")  # the theme's selectors compile large patterns
    plugin.entry_points = cache(plugin.entry_points)  # or every installed package is searched for each citation


def main(book: Path, output: Path) -> int:
    """Render what changed since the last build into this output folder. Any warning is a failure."""
    settings: dict[str, Any] = {"external_toc_path": (book / "_toc.yml").as_posix(), "latex_individualpages": False}
    if repository := os.environ.get("SNOWLIB_REPOSITORY"):
        settings["html_theme_options"] = {"repository_url": repository, "use_repository_button": True}
    vars(viewcode)["get_module_filename"] = _source_file
    strict = {"warningiserror": True, "keep_going": True}
    files = {"noconfig": True, "path_config": book / "_config.yml"}
    return 1 if build_sphinx(book, output, confoverrides=settings, quiet=True, **files, **strict) else 0


if __name__ == "__main__":
    get_ready()
    status = main(Path(sys.argv[1]), Path(sys.argv[2])) if sys.stdin.readline() else 0
    gc.freeze()
    sys.exit(status)
