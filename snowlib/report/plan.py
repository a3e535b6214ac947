"""What a build consists of: parts, each a folder of notebooks, and what every notebook depends on."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from snowlib.errors import InputError
from snowlib.records import registry
from snowlib.report import findings, published
from snowlib.report.chapters import Chapter, chapters_in
from snowlib.report.city import load_city
from snowlib.report.project import Project

REPLICATES = 10_000
QUICK_REPLICATES = 500


@dataclass(frozen=True)
class Job:
    """One chapter, run with one set of parameters."""

    chapter: Chapter
    target: Path
    parameters: dict[str, Any]
    label: str  # how messages name it
    heading: str = ""  # goes before the chapter's title
    data: tuple[str, ...] = ()  # registry names
    inputs: str = ""  # a digest of the other files that it reads

    @property
    def stamp(self) -> str:
        """Changes whenever the result might."""
        data = [registry.entry(name).sha256 for name in self.data]
        stated = json.dumps([self.parameters, self.heading, data, self.inputs, library_digest()], sort_keys=True)
        return hashlib.sha256(stated.encode() + self.chapter.path.read_bytes()).hexdigest()


@dataclass(frozen=True)
class Part:
    """Jobs whose notebooks are stored together or not at all, so that a city's pages never disagree."""

    name: str
    jobs: list[Job] = field(default_factory=list)


def digest(paths: Iterable[Path]) -> str:
    """A digest of files, and of all the files in folders."""
    total = hashlib.sha256()
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such file.")
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.is_file():
                with file.open("rb") as content:
                    total.update(file.name.encode() + hashlib.file_digest(content, "sha256").digest())
    return total.hexdigest()


@cache
def library_digest() -> str:
    return digest(sorted(Path(__file__).parents[1].rglob("*.py")))


def method_parts(project: Project, replicates: int) -> list[Part]:
    """The chapters that run once. Each stands alone."""
    parts = []
    for chapter in chapters_in(project.root / "chapters" / "methods"):
        target, label = project.root / "book" / "methods" / f"{chapter.name}.ipynb", f"chapter {chapter.name}"
        job = Job(chapter, target, {"replicates": replicates}, label, data=tuple(chapter.options.get("data", ())))
        parts.append(Part(label, [job]))
    return parts


def city_part(project: Project, name: str, replicates: int) -> Part:
    """A city's chapters."""
    city, jobs = load_city(name, project.root), []
    inputs = digest([city.path, *city.own_files])
    for chapter in chapters_in(project.root / "chapters" / "city"):
        data, own = list(city.file.data.registry), inputs
        if chapter.options.get("needs") == "published":
            if city.file.published is None:
                continue
            data += published.load(city).registry
            own += digest([published.path_of(city)])
        target, label = project.root / "book" / name / f"{chapter.name}.ipynb", f"chapter {chapter.name}, city {name}"
        heading = city.title + " (simulated)" * (city.simulation is not None)
        jobs.append(Job(chapter, target, {"name": name, "replicates": replicates}, label, heading, tuple(data), own))
    return Part(f"city {name}", jobs)


def overview_parts(project: Project) -> list[Part]:
    """The chapters that gather what the others found. They read stored notebooks, so they need no data."""
    found, parts = findings.gather(project), []
    for chapter in chapters_in(project.root / "chapters" / "overview"):
        if len(found) >= chapter.options.get("cities", 0):
            target, label = project.root / "book" / f"{chapter.name}.ipynb", f"chapter {chapter.name}"
            parts.append(Part(label, [Job(chapter, target, {}, label, inputs=json.dumps(found, sort_keys=True))]))
    return parts
