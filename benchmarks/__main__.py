"""Run every benchmark that takes minutes and not hours."""

import subprocess
import sys

STATISTICS = ("screening", "atlas", "thresholds", "false_alarms", "maps", "histospline")
SPEED = ("refits", "reading", "intervals", "max_stable", "book")

for name in STATISTICS + SPEED:
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
