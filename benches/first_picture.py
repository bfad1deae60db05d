#!/usr/bin/env python3
"""Times the README's first command from an empty target/, for each of some commits.

Each commit is unpacked into a temporary folder, and its crates are downloaded before the clock
starts. The pictures must be the same. With --release, it also compares the engine of the last
commit's first program with that one, on the gallery at 640x360. Run it on an idle machine.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parent.parent


def first_picture(commit: str, folder: Path) -> tuple[float, bytes]:
    """The seconds that the command takes, and its picture's pixels."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
    line = re.findall(r"^cargo .*", (folder / "README.md").read_text(), re.MULTILINE)[0]
    environment = {name: value for name, value in os.environ.items() if name != "CARGO_TARGET_DIR"}
    subprocess.run(["cargo", "fetch", "--locked", "--quiet"], cwd=folder, check=True)

    start = time.monotonic()
    command = shlex.split(line, comments=True)
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
    seconds = time.monotonic() - start
    decode = ["ffmpeg", "-v", "error", "-i", "voronoi.png", "-f", "rawvideo", "-"]
    return seconds, subprocess.check_output(decode, cwd=folder)


def frame_ms(program: Path, shader: str) -> float:
    flags = "--engine cpu --size 640x360 --frames 12 --timing --json -o out.png".split()
    with tempfile.TemporaryDirectory() as folder:
        command = [str(program), "render", shader, *flags]
        replies = [json.loads(subprocess.check_output(command, cwd=folder)) for _ in range(3)]
    return min(float(reply["timing"]["frame_ms"]) for reply in replies)


def compare_engines(first: Path, release: Path) -> None:
    gallery = json.loads(subprocess.check_output([release, "gallery", "--json"]))["shaders"]
    names = [shader["name"] for shader in gallery]
    speed, slowest = min(shares := [(frame_ms(release, n) / frame_ms(first, n), n) for n in names])
    mean = geometric_mean(share for share, _ in shares)
    print(f"its engine has {mean:.0%} of the release build's speed; {speed:.0%} on {slowest}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commits", nargs="+")
    parser.add_argument("--release", type=Path, help="a release build of the last commit")
    args = parser.parse_args()

    results: list[tuple[float, bytes]] = []
    for commit in args.commits:
        with tempfile.TemporaryDirectory() as folder:
            results.append(first_picture(commit, Path(folder)))
            seconds = results[-1][0]
            print(f"{commit}: {seconds:.0f} s, {seconds / results[0][0]:.2f} of the first", flush=True)
            if args.release and commit == args.commits[-1]:
                compare_engines(next(Path(folder).glob("target/*/shadeport")), args.release.resolve())
    if len({pixels for _, pixels in results}) > 1:
        sys.exit("the pictures differ")


if __name__ == "__main__":
    main()
