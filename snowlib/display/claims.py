"""A paper's conclusions, each with a verdict from this run."""

import pandas as pd

from snowlib.display.page import keep
from snowlib.display.table import Format, Table, table


def claims(*rows: tuple[str, str, bool]) -> Table:
    """A table of claims, our evidence, and whether each holds. The front page counts them."""
    data = pd.DataFrame(
        [(claim, evidence, bool(holds)) for claim, evidence, holds in rows], columns=["claim", "evidence", "holds"]
    )
    keep(claims=data[["claim", "holds"]].to_dict("records"))
    columns: dict[str, tuple[str, Format]] = {
        "claim": ("The claim", None),
        "evidence": ("On these data", None),
        "holds": ("Holds?", lambda holds: "✓ yes" if holds else "✗ no"),
    }
    return table(data, "Which of the published conclusions hold.", columns, stubs=0)
