#!/usr/bin/env python3
"""Compares the built-in engine with lavapipe on the gallery and on shaders of the corpus.

The corpus shaders are evenly spaced in the order of their names. One is passed over only if lavapipe
cannot draw it, or needs more than SLOWEST_MS a frame. Linux only; run it on an idle machine.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

GALLERY = Path(__file__).resolve().parent.parent / "shadertoy"
SLOWEST_MS = 300
STEADY_MS = 200
LAVAPIPE = {"WGPU_BACKEND": "vulkan", "WGPU_ADAPTER_NAME": "llvmpipe", "MESA_SHADER_CACHE_DISABLE": "true"}


@dataclass
class Run:
    ms: float
    frame_ms: float
    peak_mb: float


@dataclass
class Row:
    """Each pair is the built-in engine's figure, then lavapipe's."""

    name: str
    still_ms: tuple[float, float]
    frame_ms: tuple[float, float]
    one_thread_ms: float
    peak_mb: tuple[float, float] | None


class Failed(Exception):
    pass


def render(binary: str, shader: Path, engine: str, size: str, frames: int = 1, threads: int = 2) -> Run:
    env = os.environ | LAVAPIPE | {"RAYON_NUM_THREADS": str(threads), "LP_NUM_THREADS": str(threads)}
    with tempfile.TemporaryDirectory() as folder:
        command = [binary, "render", str(shader), "--engine", engine, "--size", size, "--time", "2.5"]
        command += ["--frames", str(frames), "--timeout", "20", "--json", "-o", f"{folder}/out.png"]
        start = time.perf_counter()
        process = subprocess.Popen(command + ["--timing"] * (frames > 1), env=env, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        reply = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        ms = (time.perf_counter() - start) * 1000
    if status:
        raise Failed(f"{shader.name} fails on the {engine} engine")
    return Run(ms, json.loads(reply).get("timing", {}).get("frame_ms", 0), usage.ru_maxrss * 1024 / 1e6)


def measure(binary: str, shader: Path, with_memory: bool) -> Row | None:
    """None if the shader is passed over. A failure of the built-in engine ends the benchmark."""
    try:
        their_still = render(binary, shader, "gpu", "256x144").ms
        theirs = render(binary, shader, "gpu", "640x360", frames=3).frame_ms
    except Failed:
        return None
    if theirs > SLOWEST_MS:
        return None
    frames = 1 + min(max(round(STEADY_MS / theirs), 2), 60)
    if frames > 6:
        theirs = render(binary, shader, "gpu", "640x360", frames).frame_ms
    ours, alone = (render(binary, shader, "cpu", "640x360", frames, threads).frame_ms for threads in (2, 1))
    our_still = render(binary, shader, "cpu", "256x144").ms
    peaks = None
    if with_memory:
        peaks = tuple(render(binary, shader, engine, "1920x1080").peak_mb for engine in ("cpu", "gpu"))
    return Row(shader.stem, (our_still, their_still), (ours, theirs), alone, peaks)


def rows(binary: str, places: list[list[Path]]) -> Iterator[Row]:
    """Measures the first usable shader of each list, and the memory of every third."""
    for number, choices in enumerate(places):
        row = next(filter(None, (measure(binary, shader, number % 3 == 0) for shader in choices)), None)
        if row:
            memory = "{:8.0f}{:8.0f}".format(*row.peak_mb) if row.peak_mb else ""
            times = (*row.still_ms, *row.frame_ms, row.one_thread_ms)
            print(f"{row.name:12}" + "".join(f"{ms:10.1f}" for ms in times) + memory, flush=True)
            yield row


def summarise(title: str, measured: list[Row]) -> None:
    peaks = [row.peak_mb for row in measured if row.peak_mb]
    print(f"\n{title}, {len(measured)} shaders, geometric means")
    print(f"  256x144 still, whole process: {geometric_mean(r.still_ms[1] / r.still_ms[0] for r in measured):.1f} times as fast")
    print(f"  640x360 steady frame: {geometric_mean(r.frame_ms[0] / r.frame_ms[1] for r in measured):.2f} times lavapipe's time")
    print(f"  two threads against one: {geometric_mean(r.one_thread_ms / r.frame_ms[0] for r in measured):.2f} times as fast")
    ours, theirs = (geometric_mean(side) for side in zip(*peaks))
    print(f"  1080p still, peak of {len(peaks)}: {ours:.0f} MB (most {max(peaks)[0]:.0f}) against {theirs:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--count", type=int, default=30, help="how many shaders of the corpus")
    args = parser.parse_args()
    exhibits = [path for path in sorted(GALLERY.iterdir()) if path.suffix in (".glsl", ".gdshader") or (path / "shadeport.toml").exists()]
    public = sorted(args.corpus.glob("*.json"))
    starts = (len(public) * number // args.count for number in range(args.count))

    print(f"{'':12}{'still ms':>10}{'lavapipe':>10}{'frame ms':>10}{'lavapipe':>10}{'1 thread':>10}{'MB':>8}{'lava.':>8}")
    gallery = list(rows(args.binary, [[path] for path in exhibits]))
    corpus = list(rows(args.binary, [public[start : start + 20] for start in starts]))
    for title, measured in (("Gallery", gallery), ("Corpus", corpus), ("Both", gallery + corpus)):
        summarise(title, measured)


if __name__ == "__main__":
    main()
