import pytest
from hypothesis import settings
from support import ROOT, data

import snowlib as sl

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def nyc_city():
    data("nyc/SnowfallData.RData")
    return sl.load_city("nyc", ROOT)


@pytest.fixture(scope="session")
def nyc(nyc_city):
    """The paper's 56 seasons."""
    return nyc_city.study_period


@pytest.fixture(scope="session")
def chicago():
    data("chicago/SnowfallCHI_v5.csv")
    data("chicago/final_snowfall_data.csv")
    return sl.load_city("chicago", ROOT)
