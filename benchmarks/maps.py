"""The search over the smooth models, and the whole part on Switzerland."""

import time

import snowlib as sl
from benchmarks.measure import ROOT, build_part, machine, report


def main() -> None:
    machine()
    mapper = sl.load_study("switzerland", ROOT).mapper()
    start = time.perf_counter()
    count = mapper.search["tic"].count()
    report(f"{count} smooth fits, with the search for their surfaces", time.perf_counter() - start, "s", under=60)
    build_part("--study", "switzerland", seconds=180, memory=2)


if __name__ == "__main__":
    main()
