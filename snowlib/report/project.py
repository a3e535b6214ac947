"""A book's folder: finding it, laying one out, and where things are kept in it."""

import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from snowlib.errors import InputError

PARTS = ("chapters", "cities", "book", "_config.yml")
RESERVED = {"methods", "guide", "overview", "studies", "index"}
# Windows cannot make files with these names.
DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


@dataclass(frozen=True)
class Project:
    """The folder that holds _config.yml, chapters/, cities/ and book/."""

    root: Path

    @classmethod
    def nearest(cls) -> "Project | None":
        """The book in the working folder, or in the nearest folder above it."""
        here = Path.cwd()
        found = (cls(folder) for folder in (here, *here.parents))
        return next((project for project in found if project.is_book), None)

    @classmethod
    def find(cls) -> "Project":
        """The nearest book, which must exist."""
        if (project := cls.nearest()) is None:
            raise InputError(f"There is no book in {Path.cwd()} or above it. `snowlib build` lays one out.")
        return project

    @property
    def is_book(self) -> bool:
        return (self.root / "_config.yml").is_file() and (self.root / "chapters" / "city").is_dir()

    @property
    def build(self) -> Path:
        return self.root / "_build"

    @property
    def front_page(self) -> Path:
        return self.build / "html" / "index.html"

    def cities(self) -> list[str]:
        """The names of the city files."""
        return sorted(path.stem for path in (self.root / "cities").glob("*.toml") if not path.name.startswith("."))

    def city_file(self, name: str) -> Path:
        check_name(name)
        return self.root / "cities" / f"{name}.toml"

    def lay_out(self) -> None:
        """Copy in the book that comes with snowlib, leaving alone any file that is already there."""
        package = Path(__file__).parents[1]
        template = package / "template" if (package / "template" / "chapters").is_dir() else package.parent
        if (self.root / "_config.yml").exists() and "snowlib" not in (self.root / "_config.yml").read_text("utf-8"):
            raise InputError(f"{self.root} already has a _config.yml of another project. Use an empty folder.")
        for (
            part
        ) in PARTS:  # _config.yml comes last: a copy that is interrupted is not yet a book, and is taken up again
            for source in sorted((template / part).rglob("*")) or [template / part]:
                target = self.root / source.relative_to(template)
                if source.is_file() and not target.exists() and ".ipynb_checkpoints" not in source.parts:
                    write_whole(target, source.read_bytes())


def check_name(name: str) -> None:
    """A name becomes a file, a folder and part of a web address, so it is kept plain."""
    if not re.fullmatch(r"[^\W_][\w-]{0,63}", name):
        raise InputError(f"{name!r} cannot name a file. Use letters, digits, '-' and '_', as in 'st-johns'.")
    if name.lower() in RESERVED or DEVICES.fullmatch(name.lower()):
        raise InputError(f"The name '{name}' is reserved. Choose another.")


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new one. Equal content is left."""
    data = content.encode() if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == data:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def swap_folder(new: Path, target: Path, aside: Path) -> None:
    """Put `new` in the place of `target`. The old folder waits at `aside`, and comes back if the move fails."""
    shutil.rmtree(aside, ignore_errors=True)
    try:
        if target.exists():
            target.rename(aside)
        new.rename(target)
    finally:
        if aside.exists() and not target.exists():
            aside.rename(target)
    shutil.rmtree(aside, ignore_errors=True)
