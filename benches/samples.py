#!/usr/bin/env python3
"""Says how many plain frames `--samples 16` costs, and how its memory compares with 4 samples'."""

import argparse
import json
import statistics
import subprocess
from pathlib import Path

GALLERY = Path(__file__).resolve().parent.parent / "shadertoy"
SHADERS = ["hashes.glsl", "voronoi.glsl", "clouds.glsl"]
ROUNDS = 5


def frame_ms(command: list[str], samples: int, frames: int) -> float:
    flags = ["--timing", "--json", "--samples", str(samples), "--frames", str(frames)]
    done = subprocess.run([*command, *flags], check=True, capture_output=True, text=True)
    return float(json.loads(done.stdout)["timing"]["frame_ms"])


def peak_kib(command: list[str], samples: int) -> int:
    """By GNU time, because a child of Python would start out with Python's own peak."""
    timed = ["time", "--format=%M", *command, "--timing", "--samples", str(samples)]
    done = subprocess.run(timed, check=True, capture_output=True, text=True)
    return int(done.stderr.split()[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--engine", default="cpu")
    arguments = parser.parse_args()
    for shader in SHADERS:
        command = [arguments.binary, "render", str(GALLERY / shader), "--engine", arguments.engine]
        ratios = [frame_ms(command, 16, 3) / frame_ms(command, 1, 33) for _ in range(ROUNDS)]
        growth = peak_kib(command, 64) / peak_kib(command, 4)
        cost = statistics.median(ratios)
        print(f"{shader}: 16 samples cost {cost:.1f} frames; memory, 64 against 4: {growth:.2f}")


if __name__ == "__main__":
    main()
