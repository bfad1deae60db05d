#!/usr/bin/env python3
"""Compares the built-in engine with an earlier release of it, and with lavapipe.

The shaders of each kind are evenly spaced in the order of their names. One is passed over only if
lavapipe cannot draw it, or needs more than SLOWEST_MS a frame. `VK_ICD_FILENAMES` chooses which
lavapipe. Run it on an idle machine; it uses two threads, and needs Pillow.
"""

import argparse
import io
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from PIL import Image, ImageChops, ImageStat
from rendering import LAVAPIPE, Kind, Run, by_kind, render, sample

KINDS: list[Kind] = ["plain", "textures", "buffers"]
SLOWEST_MS = 300
STEADY_MS = 200
PATIENCE = 20
THREADS = {"RAYON_NUM_THREADS": "2", "LP_NUM_THREADS": "2"}


@dataclass
class Row:
    """Milliseconds for a steady frame at 640x360, unless the name says otherwise."""

    name: str
    widest: float
    avx2: float
    one_thread: float
    released: float
    lavapipe: float
    lead_on_a_still: float
    peak_mb_at_1080p: float
    # A driver can save much time by drawing something else, as when it drops a division by zero.
    is_same_picture: bool


def look_alike(ours: Run, theirs: Run) -> bool:
    """Blurred, so that another pattern of noise does not count."""
    first, second = (Image.open(io.BytesIO(run.output)).convert("RGB").reduce(16) for run in (ours, theirs))
    return max(ImageStat.Stat(ImageChops.difference(first, second)).mean) < 16


def measure(binary: str, released: str, shader: Path) -> Row | None:
    """None if the shader is passed over. A failure of the built-in engine ends the benchmark."""

    def theirs(flags: str) -> Run | None:
        return render(binary, shader, f"--engine gpu {flags}", PATIENCE, env=LAVAPIPE | THREADS)

    def ours(flags: str, program: str = binary, **env: str) -> Run:
        run = render(program, shader, f"--engine cpu {flags}", 10 * PATIENCE, env=THREADS | env)
        if not run:
            raise SystemExit(f"{shader.name} fails on the built-in engine of {program}")
        return run

    their_still = theirs("--size 256x144")
    if not their_still:
        return None
    guess = ours("--size 640x360 --timing --frames 3").frame_ms
    steady = f"--size 640x360 --timing --frames {1 + min(max(round(STEADY_MS / 4 / guess), 3), 100)}"
    driver = theirs(steady)
    if not driver or driver.frame_ms > SLOWEST_MS:
        return None
    our_still = ours("--size 256x144")
    row = Row(
        shader.stem,
        ours(steady).frame_ms,
        ours(steady, SHADEPORT_SIMD="avx2").frame_ms,
        ours(steady, RAYON_NUM_THREADS="1").frame_ms,
        ours(steady, released).frame_ms,
        driver.frame_ms,
        their_still.seconds / our_still.seconds,
        ours("--size 1920x1080").peak_mb,
        look_alike(our_still, their_still),
    )
    print(f"{row.name:8}", *(f"{number:9.2f}" for number in list(vars(row).values())[1:]), flush=True)
    return row


def summarise(title: str, rows: list[Row]) -> None:
    def mean(ratio: Callable[[Row], float]) -> str:
        return f"{geometric_mean(map(ratio, rows)):.2f}"

    def against_lavapipe(time: Callable[[Row], float]) -> str:
        least, name = min((row.lavapipe / time(row), row.name) for row in rows if row.is_same_picture)
        return f"{mean(lambda row: row.lavapipe / time(row))}, and at worst {least:.2f} ({name})"

    peaks = [row.peak_mb_at_1080p for row in rows]
    print(f"\n{title}: {len(rows)} shaders, times as fast, as geometric means")
    print("  against the release:", mean(lambda row: row.released / row.widest))
    print("  against lavapipe:", against_lavapipe(lambda row: row.widest))
    print("  with AVX2 at most:", against_lavapipe(lambda row: row.avx2))
    print("  drawn otherwise there, so never the worst:", *(r.name for r in rows if not r.is_same_picture))
    print("  two threads against one:", mean(lambda row: row.one_thread / row.widest))
    print("  a 256x144 still against lavapipe, whole process:", mean(lambda row: row.lead_on_a_still))
    print(f"  peak of a 1080p still: {geometric_mean(peaks):.0f} MB, and at most {max(peaks):.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("released")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--count", type=int, default=30, help="how many shaders of each kind")
    args = parser.parse_args()
    shaders = by_kind(args.corpus)
    driver = render(args.binary, shaders["plain"][0], "--engine gpu --size 8x8", PATIENCE, env=LAVAPIPE)
    print(driver.engine if driver else "lavapipe is missing")
    print(*Row.__annotations__)
    rows = {
        kind: list(sample(shaders[kind], args.count, lambda it: measure(args.binary, args.released, it)))
        for kind in KINDS
    }
    for kind in KINDS:
        summarise(kind, rows[kind])
    summarise("all", [row for kind in KINDS for row in rows[kind]])


if __name__ == "__main__":
    main()
