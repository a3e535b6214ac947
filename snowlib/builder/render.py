"""From stored notebooks to HTML, with Jupyter Book."""

import re
import shutil
import subprocess
import sys

from snowlib.errors import BuildError
from snowlib.files import swap_folder
from snowlib.report.project import Project

_LAUNCH = "from jupyter_book.cli.main import main; main()"


def render(project: Project) -> None:
    """Build the site beside the old one, and swap them only if Sphinx had no warning."""
    staging = project.build / "staging"
    shutil.rmtree(staging, ignore_errors=True)
    command = [
        sys.executable,
        "-P",
        "-X",
        "utf8",
        "-c",
        _LAUNCH,
        "build",
        str(project.root),
        "--path-output",
        str(staging),
    ]
    done = subprocess.run(
        [*command, "-W", "--keep-going", "-q"], capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    if done.returncode:
        raise BuildError("Sphinx could not build the book:\n" + _problems(project, done.stderr + done.stdout))
    swap_folder(staging / "_build" / "html", project.front_page.parent, project.build / "html-old")
    shutil.rmtree(staging, ignore_errors=True)


def _problems(project: Project, output: str) -> str:
    """Sphinx's warnings, each under the name of the chapter and city that it is about."""
    lines = re.sub(r"\x1b\[[0-9;]*m", "", output).replace(f"{project.root}", ".").splitlines()
    problems, folders = [], {"city": project.cities(), "study": project.studies()}
    for line in (line for line in lines if re.search("WARNING|ERROR|CRITICAL", line)):
        if page := re.search(r"book[/\\](?:([\w-]+)[/\\])?([\w-]+)\.ipynb", line):
            line = (
                f"chapter {page[2]}"
                + "".join(f", {kind} {page[1]}" for kind, names in folders.items() if page[1] in names)
                + f": {line}"
            )
        problems.append(line)
    return "\n".join(problems or lines[-25:])
