"""What the API reference lists, and a watch on the snowlib names that running code uses."""

import ast
import builtins
import inspect
import pkgutil
import re
import sys
from functools import cache
from pathlib import Path

PAGES = Path(__file__).parents[1] / "book" / "api"
DIRECTIVE = re.compile(r"^\.\. (currentmodule|auto\w+):: ([\w.]+).*\n((?: +.*\n)*)", re.MULTILINE)


@cache
def listed():
    """From the full name of each entry to the text of its options."""
    entries = {}
    for page in PAGES.glob("*.md"):
        module = ""
        for kind, name, options in DIRECTIVE.findall(page.read_text("utf-8")):
            if kind == "currentmodule":
                module = name
            else:
                entries[name if name.startswith("snowlib") else f"{module}.{name}"] = options
    return entries


@cache
def members(owner):
    """The names that the reference gives for a class: its listed members, and the attributes in its docstring."""
    names = set()
    for name, options in listed().items():
        if name.rpartition(".")[2] == owner.__name__ and pkgutil.resolve_name(name) is owner:
            stated = re.search(r":members:([^:]*)", options)
            names |= set(re.findall(r"\w+", stated[1])) if stated else set()
            attributes = (inspect.getdoc(owner) or "").partition("Attributes\n---")[2]
            names |= set(re.findall(r"\w+", " ".join(re.findall(r"^\w[\w, ]*(?= :|$)", attributes, re.MULTILINE))))
    return names


def missing(owner, name):
    """The full name of this attribute, if it is snowlib's and the reference lacks it."""
    if inspect.ismodule(owner):
        full = f"{owner.__name__}.{name}"
        known = any(entry == full or entry.startswith(f"{full}.") for entry in listed())
        return full if full.startswith("snowlib.") and not known else None
    kind = owner if inspect.isclass(owner) else type(owner)
    if kind.__module__.startswith("snowlib.") and not any(name in members(base) for base in kind.__mro__):
        return f"{kind.__module__}.{kind.__name__}.{name}"
    return None


def _watched(owner, name):
    if full := missing(owner, name):
        print(f"Not in the API reference: {full}", file=sys.stderr)
    return owner


class Watch(ast.NodeTransformer):
    """Makes code report, on standard error, each attribute of snowlib's that it reads and the reference lacks."""

    def __init__(self):
        builtins._watched = _watched

    def visit_Attribute(self, node):
        self.generic_visit(node)
        node.value = ast.Call(ast.Name("_watched", ast.Load()), [node.value, ast.Constant(node.attr)], [])
        return ast.fix_missing_locations(node)
