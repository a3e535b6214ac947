"""The table of contents, made from the notebooks and pages that exist."""

from pathlib import Path
from typing import Any

import yaml

from snowlib.builder import findings
from snowlib.builder.chapters import chapters_in
from snowlib.report.project import Project

HEADER = "# Written by `snowlib build`. Edits are overwritten.\n"


def _stored(project: Project, source: str, folder: str) -> list[dict[str, str]]:
    """The entries for a folder of chapters. In the sidebar each has its own title, without the city's name."""
    entries = []
    for chapter in chapters_in(project.root / "chapters" / source):
        if (project.root / folder / f"{chapter.name}.ipynb").is_file():
            entries.append({"file": f"{folder}/{chapter.name}"} | ({"title": chapter.title} if chapter.title else {}))
    return entries


def table_of_contents(project: Project) -> str:
    """The text of _toc.yml."""
    cities = findings.gather(project)
    parts: list[dict[str, Any]] = []
    for name, found in cities.items():
        caption = found["title"] + " (simulated)" * found["simulated"]
        parts.append({"caption": caption, "chapters": _stored(project, "city", f"book/{name}")})
    written = yaml.safe_load((project.root / "book" / "pages.yml").read_text(encoding="utf-8"))
    placed = {"book/index"} | {f"book/{page}" for part in written for page in part["pages"]}
    overview = [entry for entry in _stored(project, "overview", "book") if entry["file"] not in placed]
    parts.append({"caption": "Across the cities", "chapters": overview})
    parts.append({"caption": "Methods", "chapters": _stored(project, "methods", "book/methods")})
    for name, found in findings.of_studies(project).items():
        chapters = _stored(project, f"studies/{found['kind']}", f"book/{name}")
        parts.append({"caption": found["title"], "chapters": chapters})
    for part in written:
        parts.append({"caption": part["caption"], "chapters": [{"file": f"book/{page}"} for page in part["pages"]]})
    contents = {"format": "jb-book", "root": "book/index", "parts": [part for part in parts if part["chapters"]]}
    return HEADER + yaml.safe_dump(contents, sort_keys=False, allow_unicode=True)


def sources(project: Project) -> list[Path]:
    """Everything that the HTML is made from."""
    return [project.root / "_config.yml", project.root / "_toc.yml", project.root / "book"]
