"""Which columns of a table hold the time, and which the snowfall."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from snowlib.errors import InputError
from snowlib.records.readers import amounts, dates, headings
from snowlib.records.readers.grid import ACCEPTED, Grid, NoSnowTableError

_POSSIBLE = ("snowfall", "amount", "unknown")  # the kinds of heading that snowfall may have
_LARGEST = re.compile(r"(?i)(?<![a-z])(max(imum|ima)?|largest|biggest|greatest|highest|heaviest)(?![a-z])")
_TOTAL = re.compile(r"(?i)month|^(?!.*(storm|max|larg)).*(total|season|annual|sum\b)")
_SUMMARY = re.compile(r"(?i)\b(record|average|avg|mean|season(al)?|monthly|base)\b")


def _share(texts: list[str], test: Callable[[str], object]) -> float:
    sample = [text for text in texts[:: max(1, len(texts) // 200)] if text]
    return sum(bool(test(text)) for text in sample) / max(len(sample), 1)


def find_roles(grid: Grid) -> dict[str, str]:
    """The headings' roles, checked against the cells. Dates and seasons are found under any heading."""
    names = list(grid.cells)
    roles = headings.roles(names)
    spare = [name for name in names if name not in roles.values()]

    def seasonal(name: str) -> bool:
        return _share(grid.texts(name), lambda text: dates.season_of(text) != dates.NONE) > 0.8

    if "date" in roles and seasonal(roles["date"]):
        roles.setdefault("year", roles.pop("date"))
    if "date" in roles and {"year", "month"} <= set(roles) and _share(grid.texts(roles["date"]), _is_day) > 0.9:
        roles.setdefault("day", roles.pop("date"))
    elsewhere = {"year", "month", "day"} <= set(roles) or any(_share(grid.texts(name), dates.fields) for name in spare)
    if "date" in roles and elsewhere and not _share(grid.texts(roles["date"]), partial(dates.fields, serials=True)):
        del roles["date"]
    if "date" not in roles and not {"year", "month", "day"} <= set(roles):
        dated = [name for name in names if _share(grid.texts(name), dates.fields) > 0.8 and name != roles.get("id")]
        if dated:
            roles = {role: name for role, name in roles.items() if name != dated[0]} | {"date": dated[0]}
        elif "year" not in roles and spare and seasonal(spare[0]) and len(names) > 1:
            roles["year"] = spare[0]
    if "id" in roles and len(grid.texts(roles["id"])) > max(0.9 * len(grid.cells), 5):
        del roles["id"]  # it numbers the rows
    return {role: name for role, name in roles.items() if role not in ("id", "name") or not _holds_amounts(grid, name)}


def _is_day(text: str) -> bool:
    return text.isdecimal() and int(text) <= 31


def _holds_amounts(grid: Grid, name: str) -> bool:
    """Whether a column headed "Town" or "Station" is a place's snowfall, and not a list of places."""
    if any(headings.kind(other) in ("snowfall", "amount") for other in grid.cells):
        return False
    texts = grid.texts(name)
    if _share(texts, amounts.is_amount) < 0.9:
        return False
    values = amounts.parse(texts)[0]
    return len(grid.cells.columns) == 2 or bool((values == 0).any() or (values % 1 > 0).any())


def snow_columns(grid: Grid, roles: dict[str, str], chosen: tuple[str, ...]) -> list[str]:
    """One column, or one for each station of a wide table."""
    names = _candidates(grid, roles)
    if chosen and (len(names) > 1 or not grid.unnamed):
        return [pick(grid.name, wanted, names) for wanted in chosen]
    kinds = {name: headings.kind(name) for name in names}
    if is_list_of_seasons(grid, roles):
        names = _largest(grid, kinds) or names
    snow = [name for name in names if kinds[name] == "snowfall"]
    snow = [name for name in snow if not _SUMMARY.search(name)] or snow
    if _are_places(grid, roles, kinds, snow):
        return [name for name in _numeric(grid, names) if kinds[name] in _POSSIBLE]
    if len({headings.without_unit(name) for name in snow}) == 1:
        return snow[:1]
    if snow:
        places = [headings.place_in(name) for name in snow]
        named = all(place[:1].isupper() for place in places) and not set(places) & set(map(headings.without_unit, snow))
        if (named or all(map(headings.could_be_place, snow))) and len(set(places)) == len(snow) and _one_place(roles):
            return snow
        raise which_column(grid, snow)
    others = [name for name in names if kinds[name] in ("amount", "unknown") or name.startswith("unnamed")]
    numeric = _numeric(grid, others)
    weather = [name for name in names if kinds[name] in ("depth", "other") and name not in others]
    weather = [name for name in weather if _share(grid.texts(name), amounts.is_amount) > 0.5]
    if len(numeric) == 1 and (not weather or kinds[numeric[0]] == "amount"):
        return numeric
    if len(bare := [name for name in numeric if kinds[name] == "amount"]) == 1 and not _one_place(roles):
        return bare
    if not numeric:
        raise no_snowfall(grid.name, weather or names)
    stations = not grid.unnamed and not weather and _one_place(roles) and all(kinds[n] == "unknown" for n in numeric)
    if stations and all(_could_be_snow(grid, name, "date" in roles or "day" in roles) for name in numeric):
        return numeric
    raise which_column(grid, numeric)


def _candidates(grid: Grid, roles: dict[str, str]) -> list[str]:
    spare = [name for name in grid.cells if name not in roles.values()]
    own = {name: set(headings.roles([name])) for name in spare}
    return [name for name in spare if not own[name] or (own[name] <= {"id", "name"} and _holds_amounts(grid, name))]


def _numeric(grid: Grid, names: list[str]) -> list[str]:
    return [name for name in names if _share(grid.texts(name), amounts.is_amount) > 0.5 and not _counts(grid, name)]


def is_list_of_seasons(grid: Grid, roles: dict[str, str]) -> bool:
    """Whether there is a row for each season and station. Maxima may give the day of each storm beside its season."""
    keys = [roles[role] for role in ("year", "id", "name") if role in roles]
    return "year" in roles and len(grid.cells) < 100_000 and grid.cells.duplicated(keys).mean() < 0.1


def _largest(grid: Grid, kinds: dict[str, str]) -> list[str]:
    """The columns of a table of seasons that say they are the largest storm, and not a total or other weather."""
    names = [name for name in _numeric(grid, list(kinds)) if kinds[name] in _POSSIBLE and not _TOTAL.search(name)]
    largest = [name for name in names if _LARGEST.search(name)]
    if plain := [name for name in largest if kinds[name] == "snowfall" or re.search("(?i)storm|event", name)]:
        return plain
    bare, rivals = (
        [name for name in own if kinds[name] == kind] for own, kind in [(largest, "amount"), (names, "snowfall")]
    )
    if bare and rivals:
        raise which_column(grid, bare + rivals)
    return bare


def _are_places(grid: Grid, roles: dict[str, str], kinds: dict[str, str], snow: list[str]) -> bool:
    """Whether headings that speak of snow are names such as Mount Snow, beside the names of other places."""
    if not snow or not _one_place(roles) or not all(map(headings.could_be_place, snow)):
        return False
    others = _numeric(grid, [name for name in kinds if name not in snow and kinds[name] != "flag"])
    daily = "date" in roles or "day" in roles
    return bool(others) and all(kinds[name] == "unknown" and _could_be_snow(grid, name, daily) for name in others)


def passed_over(grid: Grid, roles: dict[str, str], chosen: list[str]) -> list[str]:
    """The other columns of numbers whose headings do not say that they are something else."""
    rest = [name for name in _candidates(grid, roles) if name not in chosen and headings.kind(name) in _POSSIBLE]
    return [] if grid.unnamed else _numeric(grid, rest)


def _one_place(roles: dict[str, str]) -> bool:
    return "name" not in roles and "id" not in roles


def _counts(grid: Grid, name: str) -> bool:
    """Whether a column only numbers the rows."""
    texts = grid.texts(name)
    if headings.kind(name) == "amount" or len(texts) < max(len(grid.cells), 6):
        return False
    return all(text.isdecimal() and int(text) <= len(texts) + 1 for text in texts if text)


def _could_be_snow(grid: Grid, name: str, daily: bool) -> bool:
    values, states, _ = amounts.parse(grid.texts(name))
    values, states = values[grid.codes(name)], states[grid.codes(name)]
    mostly_dry = (values > 0).sum() <= 0.75 * len(values) or not daily
    return mostly_dry and (states == amounts.State.NEGATIVE).mean() < 0.01


def pick(file: str, wanted: str, names: list[str]) -> str:
    """The column or element that the user named, or numbered among those that hold values."""
    same = [
        name for name in names if headings.plain(wanted) in map(headings.plain, (name, headings.without_unit(name)))
    ]
    if wanted in names:
        same = [wanted]
    elif not same and wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        same = [names[int(wanted) - 1]]
    if not same:
        raise InputError(f"{file}: has no column '{wanted}'. Give --column one of: {', '.join(names[:40])}.")
    if headings.kind(same[0]) == "depth":
        raise InputError(f"{file}: '{same[0]}' is the depth of snow on the ground, and storms need new snowfall.")
    return same[0]


def no_snowfall(file: str, names: list[str]) -> InputError:
    """The error for a table of something else."""
    if depth := [name for name in names if headings.kind(name) == "depth"]:
        return NoSnowTableError(
            f"{file}: has snow depth ('{depth[0]}') but no snowfall. Depth is what lies on the ground, and cannot "
            "give a storm's total. Download the snowfall (SNOW) instead."
        )
    has = f"It has {', '.join(names[:12])}; if one of them is snowfall, name it with --column." if names else ACCEPTED
    return NoSnowTableError(f"{file}: no column of snowfall was found. {has}")


def which_column(grid: Grid, names: list[str]) -> InputError:
    """The question, with enough about each candidate to answer it."""
    lines = []
    for name in names[:20]:
        values, states, _ = amounts.parse(grid.texts(name))
        values, below = values[grid.codes(name)], bool((states == amounts.State.NEGATIVE).any())
        top = np.nanmax(values, initial=0)
        lines.append(
            f"\n  {name}: {'from below zero ' * below}up to {top:g}, zero in {(values == 0).mean():.0%} of rows"
        )
    what = "its elements are not named" if grid.unnamed else "more than one column could be the snowfall"
    return InputError(
        f"{grid.name}: {what}. Say which column is the snowfall with --column, repeated if they are stations:"
        + "".join(lines)
    )
