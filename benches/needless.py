#!/usr/bin/env python3
"""Times the work that need not be done: all of Cube A, all of a probed picture, and a slow engine.

Shaders are evenly spaced in the order of their names, and drawn at 640x360. `VK_ICD_FILENAMES` chooses
which lavapipe. Run it on an idle machine without a GPU. It needs Pillow and ffmpeg.
"""

import argparse
import io
import subprocess
import time
from collections import Counter
from pathlib import Path
from statistics import geometric_mean, median

from PIL import Image
from rendering import LAVAPIPE, Kind, Run, by_kind, render, sample

STILL = "--size 640x360"
JOBS = {"out.png": STILL, "out.mp4": f"{STILL} --frames 60"}
SHARES: dict[Kind, float] = {"plain": 0.35, "textures": 0.25, "buffers": 0.25, "cubes": 0.15}


def pixels(run: Run) -> bytes:
    return Image.open(io.BytesIO(run.output)).tobytes()


def cubes(binary: str, released: str, shaders: list[Path], patience: float) -> None:
    def measure(shader: Path) -> tuple[float, float] | None:
        ours, old = (render(it, shader, f"--engine cpu {STILL}", patience) for it in (binary, released))
        if ours and old and pixels(ours) != pixels(old):
            raise SystemExit(f"the picture of {shader.name} has changed")
        return (ours.seconds, old.seconds if old else patience) if ours else None

    times = list(sample(shaders, 15, measure))
    ratios = [old / ours for ours, old in times]
    print(f"{len(times)} stills with Cube A, against the release, which is stopped after {patience} s:")
    print(f"  {geometric_mean(ratios):.1f} times as fast, from {min(ratios):.1f} to {max(ratios):.0f}")


def probe(binary: str, shaders: list[Path]) -> None:
    def seconds(shader: Path, size: str) -> float:
        start = time.perf_counter()
        command = [binary, "probe", str(shader), "--pixel", "40,20", "--size", size]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start

    def growth(shader: Path) -> float:
        small, large = (min(seconds(shader, size) for _ in range(3)) for size in ("64x36", "3840x2160"))
        return large / small

    ratio = median(sample(shaders, 20, growth))
    print(f"probe at 3840x2160 against 64x36, median: {ratio:.2f} times the time")


def auto(binary: str, shaders: dict[Kind | None, list[Path]], count: int, patience: float) -> None:
    def verdict(shader: Path, name: str) -> str:
        """The rival is stopped as soon as it can no longer show `auto` to be too slow."""
        chosen = render(binary, shader, f"--engine auto {JOBS[name]}", patience, name)
        limit = ((chosen.seconds if chosen else patience) - 0.5) / 1.5
        engine = "cpu" if chosen and "built-in" not in chosen.engine else "gpu"
        rival = limit > 0 and render(binary, shader, f"--engine {engine} {JOBS[name]}", limit, name, LAVAPIPE)
        if rival:
            print(f"  {shader.stem}, {name}: `--engine {engine}` takes {rival.seconds:.1f} s", flush=True)
            return "over it"
        return "within it" if chosen else "stopped on both engines"

    samples = (sample(shaders[kind], round(count * share), Path) for kind, share in SHARES.items())
    verdicts = Counter(verdict(shader, name) for each in samples for shader in each for name in JOBS)
    print("auto, on stills and clips, against 1.5 times the better engine's time plus half a second:")
    print("  " + ", ".join(f"{jobs} {words}" for words, jobs in verdicts.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--released", help="an earlier shadeport, to compare stills with Cube A")
    parser.add_argument("--count", type=int, default=100, help="how many shaders try `auto`")
    parser.add_argument("--patience", type=float, default=6, help="seconds after which a run is stopped")
    args = parser.parse_args()
    shaders = by_kind(args.corpus)
    if args.released:
        cubes(args.binary, args.released, shaders["cubes"], args.patience)
    probe(args.binary, shaders["plain"])
    auto(args.binary, shaders, args.count, args.patience)


if __name__ == "__main__":
    main()
