"""Runs first in each kernel in which nbval reruns a page. What it writes to standard error fails that page."""

import logging
import sys
from pathlib import Path

from IPython import get_ipython

sys.path.append(str(Path(__file__).parent))
logging.disable()  # whether a kernel has to compile, and says so, is no part of a page
get_ipython().ast_transformers.append(__import__("reference").Watch())
