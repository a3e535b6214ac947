"""Coverage of the default 95% intervals over the full grid of scenarios. About 45 minutes on two cores."""

import argparse

from benchmarks.measure import machine
from snowlib.inference import coverage
from snowlib.parallel import Runner

# For each model: the methods, with the default first; and the target for the default.
PLAN = {"gev": (("combined", "studentised", "profile"), (0.92, 0.98)), "gp": (("studentised",), (0.90, 0.98))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", choices=list(PLAN), action="append")
    parser.add_argument("--records", type=int, default=1000)
    parser.add_argument("--replicates", type=int, default=400)
    parser.add_argument("--scheduler", help="the address of a Dask scheduler")
    options = parser.parse_args()
    machine()
    for model in options.model or PLAN:
        methods, (low, high) = PLAN[model]
        runner = Runner(scheduler=options.scheduler)
        table = coverage.study(coverage.grid(model), options.records, methods, options.replicates, runner)
        for method in methods:
            own = table[table["method"] == method].drop(columns=["model", "method"])
            met = own["coverage"].round(9).between(low, high)
            print(f"\n{model}, {method}: {own['coverage'].min():.1%} to {own['coverage'].max():.1%}", end="; ")
            print(f"{met.sum()} of {len(met)} within {low:.0%} to {high:.0%}")
            shown = own.assign(target=met.map({True: "", False: "MISSED"}))
            print(shown.to_string(index=False, float_format="{:.3f}".format), flush=True)


if __name__ == "__main__":
    main()
