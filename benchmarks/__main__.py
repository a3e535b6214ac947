"""Run every benchmark that takes minutes and not hours."""

import subprocess
import sys

for name in ("refits", "reading", "intervals", "false_alarms", "maps", "max_stable", "histospline", "book"):
    print(f"\n## {name}\n", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
