"""What compiling says, and what happens where it cannot be cached."""

import os
import subprocess
import sys

from snowlib.errors import COMPILING, UNCACHED

SCRIPT = "from snowlib.models import kernel; print(kernel._reduced(2.0, 0.0, 1.0)[0])"


def run(**environment):
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=os.environ | environment, capture_output=True, text=True)
    assert done.stdout == "2.0\n", done.stderr
    return done.stderr.strip()


def test_only_the_first_run_says_that_it_compiles(tmp_path):
    assert [run(NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)] == [COMPILING, ""]


def test_with_no_folder_to_write_to_the_kernels_run_uncached(tmp_path):
    (tmp_path / "file").touch()
    only_that_folder = {"NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator"}
    assert run(NUMBA_CACHE_DIR=str(tmp_path / "file" / "cache"), **only_that_folder) == UNCACHED
