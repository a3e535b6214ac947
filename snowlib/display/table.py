"""The one way to make a table: typeset like a paper's, with its numbers on offer as CSV."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

import pandas as pd

from snowlib.display import words
from snowlib.display.page import Html, escape
from snowlib.export import to_csv

_NUMERIC = re.compile(r"[-−+<]?[\d–∞]|(over|under) \d|as |$")
_BRACKETS = re.compile(r"(.*[\d%∞](?: in| cm| mm)?) (\([^a-z]*(?:(?:to|over|under|no limit)[^a-z]*)*\))")


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Finished text in `cells`, whose first `stubs` columns name the rows; and the numbers behind it in `data`.

    Attributes
    ----------
    cells, data
        What the reader sees, and what the link "Download as CSV" gives.
    caption, note
        Plain text, above the table and below it.
    """

    cells: pd.DataFrame
    caption: str
    data: pd.DataFrame
    note: str = ""
    stubs: int = 1
    folded: bool = False  # closed until the reader opens it
    links: Mapping[str, str] = field(default_factory=dict)  # from a cell's text to a page of the book

    def __repr__(self) -> str:
        return "Table"

    def _repr_html_(self) -> str:
        note = f"{escape(self.note)} " if self.note else ""
        name = "-".join(re.findall(r"[a-z0-9]+", self.caption.lower())[:7]) or "table"
        link = (
            f'<a download="{name}.csv" href="data:text/csv;charset=utf-8,%EF%BB%BF{quote(to_csv(self.data, 7), ",")}">'
        )
        body = (
            f'<div class="snow-scroll" tabindex="0"><table aria-label="{escape(self.caption.replace("$", ""))}">'
            f'{self._rows()}</table></div><p class="snow-note">{note}{link}Download as CSV</a></p>'
        )
        if self.folded:
            return Html(f"<details><summary>{escape(self.caption)}</summary>{body}</details>", "")._repr_html_()
        return Html(f'<p class="snow-caption snow-table">{escape(self.caption)}</p>{body}', "")._repr_html_()

    def _rows(self) -> str:
        texts = self.cells.astype(str).to_numpy().tolist()
        numeric = [j >= self.stubs and all(_NUMERIC.match(row[j]) for row in texts) for j in range(self.cells.shape[1])]
        kinds = ["" if flag else ' class="words"' for flag in numeric]
        head = "".join(
            f'<th scope="col"{kind}>{escape(name)}</th>' for name, kind in zip(self.cells, kinds, strict=True)
        )
        lines = []
        for i, row in enumerate(texts):
            # As in print, a row's name is not repeated from the row above.
            repeated = [i > 0 and j < self.stubs - 1 and row[: j + 1] == texts[i - 1][: j + 1] for j in range(len(row))]
            cells = (
                "" if same else self._cell(text, flag) for text, same, flag in zip(row, repeated, numeric, strict=True)
            )
            lines.append(
                "<tr>" + "".join(f"<td{kind}>{cell}</td>" for cell, kind in zip(cells, kinds, strict=True)) + "</tr>"
            )
        return f"<thead><tr>{head}</tr></thead><tbody>{''.join(lines)}</tbody>"

    def _cell(self, text: str, numeric: bool) -> str:
        if text in self.links:
            return f'<a href="{quote(self.links[text])}.html">{escape(text)}</a>'
        if numeric and (parts := _BRACKETS.fullmatch(text)):
            return f"{escape(parts[1])} <small>{escape(parts[2])}</small>"
        return escape(text.replace(" ", "\N{NO-BREAK SPACE}") if len(text) <= 12 else text)


Format = int | Callable[[Any], str] | None


def table(data: pd.DataFrame, caption: str, columns: Mapping[str, tuple[str, Format]], **options: Any) -> Table:
    """A table of some of a frame's columns. The `options` are those of `Table`.

    `columns` maps each to its heading and its format: a number of decimals, a function, or None for plain text.
    """
    cells = {}
    for name, (heading, style) in columns.items():
        cells[heading] = [
            words.number(value, style) if isinstance(style, int) else (style or str)(value) for value in data[name]
        ]
    return Table(pd.DataFrame(cells), caption, data[list(columns)], **options)


def crossed(data: pd.DataFrame, rows: Mapping[str, str], across: str, caption: str, **options: Any) -> Table:
    """A table from long data, whose ``text`` goes in the row that `rows` names and the column that `across` names.

    `rows` maps the naming columns to their headings. Rows and columns keep the order in which they first appear.
    """
    order = pd.MultiIndex.from_frame(data[list(rows)]).unique()
    cells = data.pivot(index=list(rows), columns=across, values="text")
    cells = cells.reindex(index=order if len(rows) > 1 else order.get_level_values(0), columns=data[across].unique())
    cells = cells.fillna("").rename_axis(index=list(rows.values()), columns=None).reset_index(allow_duplicates=True)
    return Table(cells, caption, data.drop(columns="text"), stubs=len(rows), **options)
