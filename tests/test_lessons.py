"""What the methods chapters work out by hand agrees with the library, and bears out what their text says."""

import numpy as np
import pytest
from support import ROOT

from snowlib.builder.chapters import Chapter


def run(name):
    """The names that a chapter's code leaves behind, without its exercises."""
    names = {}
    for cell in Chapter(ROOT / f"chapters/methods/{name}.md").read().cells:
        if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", []):
            exec(cell.source, names)
            names["replicates"] = 200
    return type("Page", (), names)


def test_block_maxima():
    page = run("block_maxima")
    assert page.best.x == pytest.approx(page.summary.estimate.to_numpy(), abs=1e-3)
    assert np.sqrt(np.diag(np.linalg.inv(page.H))) == pytest.approx(page.summary.naive_se.to_numpy(), abs=1e-3)
    assert (page.unlucky > 15).sum() < 56 / page.truth.period(15)
    assert np.mean(page.clear) < 0.7


def test_dependence():
    page = run("dependence")
    assert page.sandwich == pytest.approx(page.fit.sandwich, rel=1e-3)
    assert (page.aicc, 2 * (page.charged - page.loglik)) == pytest.approx((page.fit.aicc, page.fit.tic))
    assert page.errors["Smith's error"].to_numpy() == pytest.approx(page.errors["Actual spread"].to_numpy(), rel=0.1)
    assert 0.1 < page.fooled.TIC < 0.7 * page.fooled.AICc


def test_thresholds():
    page = run("thresholds")
    assert [page.u, page.rate, page.sigma, page.xi] == pytest.approx(page.fit.params.to_list(), abs=1e-3)
    assert [page.start, page.slope] == pytest.approx(page.moving.params[["threshold", "trend"]].to_list(), abs=0.005)
    assert page.on_line >= 2
    assert page.chosen.mode()[0] == 0.5
    assert np.corrcoef(page.by_peaks, page.by_maxima)[0, 1] > 0.7


def test_extremal_index():
    page = run("extremal_index")
    assert page.results["By hand"].to_numpy() == pytest.approx(page.results["snowlib"].to_numpy())
    assert page.typical == pytest.approx(1, abs=0.005)
    low, high = (page.fits[q].extremal_index(replicates=200).estimate.item() for q in (0.5, 0.95))
    assert low < 0.75 < 0.95 < high


def test_bootstrap(capsys):
    page = run("bootstrap")
    lines = [line.partition(": ") for line in capsys.readouterr().out.splitlines()]
    ours, theirs = ([text for who, _, text in lines if who == name] for name in ("By hand", "snowlib"))
    assert len(ours) == 5
    assert ours == theirs
    assert page.a > 0
    for _, found in page.found.groupby("case"):
        assert set(found.way[(found.upper - found.lower).nsmallest(2).index]) == {"The paper's", "Stations apart, BCa"}
