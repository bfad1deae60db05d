#!/usr/bin/env python3
"""Compares the peak memory of a video of 3,000 frames with that of one of 300."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

MANIFEST = """version = 1
[buffer_a]
file = "trail.glsl"
channels.0 = "buffer_a"
[image]
file = "image.glsl"
channels.0 = "buffer_a"
[sound]
file = "sound.glsl"
"""
SOURCES = {
    "trail.glsl": """void mainImage(out vec4 c, vec2 p) {
        vec2 centre = iResolution.xy * (.5 + .4 * sin(iTime * vec2(2, 3)));
        c = texelFetch(iChannel0, ivec2(p), 0) * .98 + step(distance(p, centre), 9.);
    }""",
    "image.glsl": "void mainImage(out vec4 c, vec2 p) { c = texelFetch(iChannel0, ivec2(p), 0); }",
    "sound.glsl": "vec2 mainSound(int n, float t) { return vec2(.2 * sin(6.2832 * fract(440. * t))); }",
}


def peak_kib(pid: int) -> int:
    """The most that a process has held so far, or 0 if it has ended."""
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        return 0
    return next((int(line.split()[1]) for line in lines if line.startswith("VmHWM")), 0)


def children(pid: int) -> list[int]:
    listed = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True)
    return [int(word) for word in listed.stdout.split()]


def measure(command: list[str]) -> tuple[float, float]:
    """The peaks in MiB of a command and of its encoder. Linux only."""
    process = subprocess.Popen(command)
    own, encoder, others = 0, 0, []
    while process.poll() is None:
        others = others or children(process.pid)
        own = max(own, peak_kib(process.pid))
        encoder = max([encoder, *map(peak_kib, others)])
        time.sleep(0.01)
    if process.returncode:
        raise SystemExit(f"failed: {' '.join(command)}")
    return own / 1024, encoder / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--size", default="320x180")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name, text in {"shadeport.toml": MANIFEST, **SOURCES}.items():
            Path(folder, name).write_text(text)
        print("engine  frames  shadeport MiB  ffmpeg MiB")
        for engine in ("gpu", "cpu"):
            base = [args.binary, "render", folder, "-q", "-o", f"{folder}/out.mp4", "--size", args.size, "--engine", engine]
            # A first run fills the driver's cache, so that both measured ones find it alike.
            measure([*base, "--frames", "2"])
            short, long = (measure([*base, "--frames", str(frames)]) for frames in (300, 3000))
            print(f"{engine:6}  {300:6}  {short[0]:13.1f}  {short[1]:10.1f}")
            print(f"{engine:6}  {3000:6}  {long[0]:13.1f}  {long[1]:10.1f}")
            print(f"{engine:6}  {'ratio':>6}  {long[0] / short[0]:13.3f}  {long[1] / short[1]:10.3f}")


if __name__ == "__main__":
    main()
