#!/usr/bin/env python3
"""Times one `test` over a shader against a `render` for each variant, and weighs its memory."""

import argparse
import json
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

VORONOI = Path(__file__).resolve().parent.parent / "shadertoy" / "voronoi.glsl"
ROUNDS = 15


def seconds(commands: list[list[str]], folder: Path) -> float:
    start = time.perf_counter()
    for command in commands:
        subprocess.run(command, cwd=folder, check=True)
    return time.perf_counter() - start


def peak_mib(command: list[str], folder: Path) -> float:
    """By GNU time, because a child of Python would start out with Python's own peak."""
    timed = ["time", "--format=%M", *command]
    done = subprocess.run(timed, cwd=folder, check=True, capture_output=True, text=True)
    return int(done.stderr.split()[-1]) / 1024


def flags(defines: dict[str, str | None]) -> list[str]:
    return [f"-U{name}" if value is None else f"-D{name}={value}" for name, value in defines.items()]


def speed(binary: str, shader: str, folder: Path) -> None:
    listing = subprocess.check_output([binary, "variants", shader, "--json"], cwd=folder)
    variants = json.loads(listing)["variants"]
    render = [binary, "render", shader, "-q", "-o", "out.png", "--size", "256x144"]
    renders = [render + flags(variant["defines"]) for variant in variants]
    jobs = {
        "one test": [[binary, "test", shader, "-q"]],
        f"{len(renders)} renders": renders,
        f"{len(renders)} renders, --engine cpu": [each + ["--engine", "cpu"] for each in renders],
        f"{len(renders)} renders, --engine gpu": [each + ["--engine", "gpu"] for each in renders],
    }
    seconds([[binary, "test", shader, "-q", "--update"]], folder)
    rounds = [[seconds(commands, folder) for commands in jobs.values()] for _ in range(ROUNDS)]
    medians = [statistics.median(column) for column in zip(*rounds)]
    for name, median in zip(jobs, medians):
        print(f"{name:28} {median * 1000:7.1f} ms  {median / medians[0]:5.1f} times")


def memory(binary: str, shader: str, folder: Path) -> None:
    for scales in (1, 10, 50):
        axis = "SCALE=" + ",".join(f"{4 + step / 8:.3f}" for step in range(scales))
        test = [binary, "test", shader, "-q", "--all", "--axis", axis, "--snapshots", f"s{scales}"]
        updating, comparing = peak_mib(test + ["--update"], folder), peak_mib(test, folder)
        count = len(list((folder / f"s{scales}").rglob("*.png")))
        print(f"{count:4} snapshots: peak {comparing:5.1f} MiB, or {updating:5.1f} MiB with --update")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("shader", type=Path, nargs="?", default=VORONOI, help="one with a SCALE macro")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        shutil.copy(arguments.shader, name)
        for measure in (speed, memory):
            measure(str(arguments.binary.resolve()), arguments.shader.name, Path(name))


if __name__ == "__main__":
    main()
