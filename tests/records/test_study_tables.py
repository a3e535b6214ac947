"""The tables of a study, as people save them."""

import numpy as np
import pytest

import snowlib as sl
from snowlib.records.readers.site_tables import read_cells, read_sites
from snowlib.records.readers.tables import read_by_season, read_maxima


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text)
        return tmp_path / "table.csv"

    return save


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ('station,x,y,elevation\nA,1,2,"1,038"\nB,3,4,"2,500"\nC,5,6,"1,200"\n', [1038, 2500, 1200]),
        ("station;x;y;elevation\nA;1,5;2;1038,5\nB;3;4;900\nC;5;6;12,25\n", [1038.5, 900, 12.25]),
        ("station,x,y,Elevation (ft)\nA,1,2,1000\nB,3,4,2000\nC,5,6,0\n", [304.8, 609.6, 0]),
    ],
    ids=["thousands", "decimal commas", "feet"],
)
def test_elevations_are_metres(saved, text, metres):
    np.testing.assert_allclose(read_sites(saved(text))[0]["elevation"], metres)


def test_a_cell_with_no_data_is_not_land(saved):
    assert read_cells(saved("x,y,elevation\n1,1,-32768\n2,1,500\n3,1,600\n"), None)["x"].tolist() == [2, 3]


def test_swapped_degrees_are_named(saved):
    with pytest.raises(sl.InputError, match="line 2.*swapped"):
        read_sites(saved("station,latitude,longitude\nA,-105.1,40.1\nB,-105.2,40.2\nC,-105.3,40.3\n"))


def test_codes_are_gaps_and_row_numbers_are_no_covariate(saved):
    table = read_by_season(saved(",season,nao\n0,1990,0.5\n1,1991,-99.9\n2,1992,-1.5\n"))
    assert table.dropna().to_dict() == {"nao": {1990: 0.5, 1992: -1.5}}


def test_maxima_have_gaps_but_are_not_negative(saved):
    maxima = read_maxima(saved("Station,Season,Maximum\nA,1990,999.9\nA,1991,20\nA,1992,-99\n"))
    assert maxima["A"].dropna().to_dict() == {1991: 20}
    with pytest.raises(sl.InputError, match="line 3.*negative"):
        read_maxima(saved("season,A\n1990,10\n1991,-1\n1992,5\n"))


@pytest.mark.parametrize(
    ("units", "metres"), [(",km,km,m", 500), ("-,(km),(km),(ft)", 152.4), (",km,km,ft asl", 152.4)]
)
def test_a_row_of_units_under_the_header_of_sites_is_no_header(tmp_path, units, metres):
    (path := tmp_path / "sites.csv").write_text(f"station,x,y,elevation\n{units}\nAb,1.5,20,500\nCd,2.5,30,600\n")
    sites, _ = read_sites(path)
    assert sites.loc["Ab", ["x", "y", "elevation"]].tolist() == pytest.approx([1.5, 20, metres])
