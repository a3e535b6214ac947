"""Jupyter Book's build, as a process of its own: ``python -m snowlib.builder.run_sphinx BOOK OUTPUT``."""

import gc
import os
import sys
from pathlib import Path
from typing import Any

from jupyter_book.sphinx import build_sphinx


def main(book: Path, output: Path) -> int:
    """Render what changed since the last build into this output folder. Any warning is a failure."""
    settings: dict[str, Any] = {"external_toc_path": (book / "_toc.yml").as_posix(), "latex_individualpages": False}
    if repository := os.environ.get("SNOWLIB_REPOSITORY"):
        settings["html_theme_options"] = {"repository_url": repository, "use_repository_button": True}
    gc.set_threshold(100_000)  # Sphinx makes millions of nodes that live to the end
    strict = {"warningiserror": True, "keep_going": True}
    files = {"noconfig": True, "path_config": book / "_config.yml"}
    return 1 if build_sphinx(book, output, confoverrides=settings, quiet=True, **files, **strict) else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
