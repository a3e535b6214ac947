"""Speed and coverage, measured. `python -m benchmarks` runs the quick ones; each module also runs alone."""
