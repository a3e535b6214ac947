"""Modules that had another name in a release. Users' copies of its chapters still import them by that name."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "snowlib.display.checks": "snowlib.display.check_figures",
    "snowlib.display.mapping": "snowlib.display.map_results",
    "snowlib.display.maps": "snowlib.display.map_drawing",
    "snowlib.display.planning": "snowlib.display.planner_tables",
    "snowlib.display.reproduction": "snowlib.display.reproduction_tables",
    "snowlib.display.comparison": "snowlib.display.city_comparison",
    "snowlib.display.joint": "snowlib.display.joint_results",
    "snowlib.display.tail": "snowlib.display.tail_results",
    "snowlib.spatial.mapping": "snowlib.spatial.map_methods",
    "snowlib.spatial.validation": "snowlib.spatial.map_scores",
    "snowlib.inference.validation": "snowlib.inference.argument_checks",
    "snowlib.models.histospline": "snowlib.models.histospline_model",
    "snowlib.records.readers.options": "snowlib.records.readers.reading_options",
    "snowlib.records.readers.places": "snowlib.records.readers.site_tables",
    "snowlib.commands.groups": "snowlib.commands.option_groups",
    "snowlib.report.add": "snowlib.report.new_city",
    "snowlib.report.build": "snowlib.builder.build",
    "snowlib.report.chapters": "snowlib.builder.chapters",
    "snowlib.report.contents": "snowlib.builder.contents",
    "snowlib.report.execute": "snowlib.builder.execute",
    "snowlib.report.job": "snowlib.builder.job",
    "snowlib.report.plan": "snowlib.builder.plan",
    "snowlib.report.render": "snowlib.builder.render",
    "snowlib.report.findings": "snowlib.builder.findings",
}


class _OldNames(MetaPathFinder, Loader):
    """Answers an import of an old name with the module itself, so that nothing is loaded twice."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def install() -> None:
    """Make the old names importable."""
    sys.meta_path.append(_OldNames())
