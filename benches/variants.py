#!/usr/bin/env python3
"""Runs `variants --json` on a sample of the corpus, and fails on a crash or a slow answer."""

import argparse
import json
import random
import statistics
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

SLOWEST_SECONDS = 2.0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--limit", type=int, default=2000, help="how many to draw at random")
    parser.add_argument("--largest", type=int, default=20, help="how many of the largest to add")
    arguments = parser.parse_args()
    everything = sorted(arguments.corpus.glob("*.json"))
    sample = random.Random(0).sample(everything, min(arguments.limit, len(everything)))
    sample += sorted(everything, key=lambda path: -path.stat().st_size)[: arguments.largest]

    counts: Counter[str] = Counter()
    times: dict[str, float] = {}
    for path in dict.fromkeys(sample):
        start = time.perf_counter()
        done = subprocess.run([arguments.binary, "variants", "--json", path], capture_output=True)
        times[path.name] = time.perf_counter() - start
        reply = json.loads(done.stdout) if done.returncode in (0, 1, 2) and done.stdout else None
        if reply is None or b"panicked" in done.stderr:
            counts["crashes"] += 1
            print(f"{path.name}: crashed with status {done.returncode}")
            continue
        variants = reply.get("variants", [])
        counts["shaders with an axis"] += bool(reply.get("axes"))
        counts["shaders covered pairwise"] += reply.get("coverage") == "pairwise"
        counts["shaders too large to compare whole"] += any(v["compiles"] is None for v in variants)
        counts["shaders refused"] += not reply["ok"]
        counts["variants"] += len(variants)
        counts["variants that repeat another"] += sum(v["same_as"] is not None for v in variants)
        counts["variants that do not compile"] += sum(v["compiles"] is False for v in variants)

    print(f"{len(times):7} shaders\n{counts['crashes']:7} crashes")
    for name, count in counts.items():
        print(f"{count:7} {name}")
    slowest = sorted(times, key=times.__getitem__, reverse=True)[:3]
    print(f"median {statistics.median(times.values()) * 1000:.1f} ms; slowest", end=" ")
    print(", ".join(f"{name} {times[name]:.2f} s" for name in slowest))
    return int(counts["crashes"] > 0 or max(times.values()) > SLOWEST_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
