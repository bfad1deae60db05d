#!/usr/bin/env python3
"""Compares shadeport with a browser's WebGL2 on the same software rasteriser, at 640x360.

PEER takes `FILE --size WxH --time T --frames N --fps F` and prints JSON with `status`, `first_ms`
(from linking the shaders to the first pixel, in a running browser) and `frame_ms`.
The shaders are the first of the corpus, in the order of their names' hashes, that read no media
and that both sides can run. Driver caches are off. Ratios above 1 mean that shadeport is faster.
"""

import argparse
import hashlib
import json
import os
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

FLAGS = ["--size", "640x360", "--time", "2.5", "--fps", "60"]
ENVIRONMENT = os.environ | {"MESA_SHADER_CACHE_DISABLE": "true"}
# A shader is timed for about this long on each side, and left out if its first frame takes far longer.
STEADY_MS = 400
SLOWEST_FIRST_S = 4


class Times(NamedTuple):
    process_ms: float
    first_ms: float
    frame_ms: float


def run(command: list[str], frames: int, timeout: float | None = None) -> Times | None:
    start = time.perf_counter()
    try:
        done = subprocess.run(
            [*command, *FLAGS, "--frames", str(frames)], capture_output=True, env=ENVIRONMENT, timeout=timeout
        )
    except subprocess.TimeoutExpired:
        return None
    if done.returncode:
        return None
    elapsed = (time.perf_counter() - start) * 1000
    reply = json.loads(done.stdout)
    timing = reply.get("timing", reply)
    return Times(elapsed, timing["first_ms"], timing["frame_ms"] or 0.0)


def candidates(corpus: Path) -> Iterator[Path]:
    for path in sorted(corpus.glob("*.json"), key=lambda path: hashlib.sha256(path.stem.encode()).digest()):
        shader = json.loads(path.read_text(encoding="utf-8-sig"))
        passes = shader.get("Shader", shader).get("renderpass", [])
        kinds = {channel.get("ctype") or channel["type"] for one in passes for channel in one["inputs"]}
        if passes and kinds <= {"buffer"} and all(one["type"] in ("image", "buffer", "common") for one in passes):
            yield path


def compare(binary: str, peer: str, shader: Path) -> list[float] | None:
    """One row of the table."""
    ours = [binary, "render", str(shader), "--timing", "--json", "--engine"]
    trial = run([*ours, "gpu"], 2, SLOWEST_FIRST_S)
    if not trial:
        return None
    frames = 1 + max(2, min(200, round(STEADY_MS / trial.frame_ms)))
    browser, gpu, auto = run([peer, str(shader)], frames), run([*ours, "gpu"], frames), run([*ours, "auto"], 1)
    if not (browser and gpu and auto):
        return None
    gpu_first = gpu.process_ms - gpu.frame_ms * (frames - 1)
    browser_whole = browser.process_ms - browser.frame_ms * (frames - 1)
    return [browser_whole, browser.first_ms, gpu_first, auto.process_ms, browser.frame_ms, gpu.frame_ms]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("corpus", type=Path)
    parser.add_argument("peer")
    parser.add_argument("--count", type=int, default=30)
    args = parser.parse_args()

    print(f"{'':8}{'first picture, ms':^40}{'steady frame, ms':^20}")
    print(f"{'shader':8}" + "".join(f"{name:>10}" for name in ("browser", "in page", "gpu", "auto", "browser", "gpu")))
    rows: list[list[float]] = []
    for shader in candidates(args.corpus):
        if row := compare(args.binary, args.peer, shader):
            rows.append(row)
            print(f"{shader.stem:8}" + "".join(f"{ms:10.1f}" for ms in row), flush=True)
        if len(rows) == args.count:
            break
    means = [geometric_mean(column) for column in zip(*rows)]
    whole, in_page, gpu_first, auto_first, browser_frame, gpu_frame = means
    print(f"{'geomean':8}" + "".join(f"{ms:10.1f}" for ms in means))
    print(f"\nsteady frame, gpu:                                {browser_frame / gpu_frame:.2f}")
    print(f"first picture, process against process:           gpu {whole / gpu_first:.2f}, auto {whole / auto_first:.2f}")
    print(f"first picture, process against a running browser: gpu {in_page / gpu_first:.2f}, auto {in_page / auto_first:.2f}")


if __name__ == "__main__":
    main()
