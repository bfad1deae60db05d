#!/usr/bin/env python3
"""Compares the built-in engine's floats, bit for bit, between two programs.

Each program is a command line, so one may start with an emulator. A folder of the site's JSON gives
a sample of `--limit` shaders, evenly spaced by name, a fifth of each kind. Any other input is drawn
as it is. The pictures are the third frame at 64x36, as EXR, which ffmpeg reads back.
"""

import argparse
import json
import math
import shlex
import subprocess
import sys
import tempfile
from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

FLAGS = ["--engine", "cpu", "--size", "64x36", "--time", "2.5", "--fps", "4", "--frames", "3", "-q"]
DECODE = ["ffmpeg", "-v", "error", "-i", "out.exr", "-f", "rawvideo", "-pix_fmt", "gbrapf32le", "-"]
# A sampled shader must take less than this on the first program, as emulation is many times slower.
QUICK_SECONDS = 0.5


@dataclass
class Case:
    shader: Path
    kind: str
    floats: bytes


def floats(program: list[str], shader: Path, seconds: float) -> bytes | None:
    """The picture's floats, or None if it is not drawn in time."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*program, "render", str(shader.resolve()), "-o", "out.exr", *FLAGS]
        try:
            subprocess.run(command, cwd=folder, capture_output=True, timeout=seconds, check=True)
        except subprocess.SubprocessError:
            return None
        return subprocess.check_output(DECODE, cwd=folder, stdin=subprocess.DEVNULL)


def has_nan(picture: bytes) -> bool:
    return any(map(math.isnan, array("f", picture)))


def inputs_of(text: str) -> set[str]:
    shader = json.loads(text)
    passes = shader.get("Shader", shader).get("renderpass", [])
    return {one.get("ctype", one.get("type")) for each in passes for one in each["inputs"]}


# What a shader's text must pass, and then its picture.
KINDS: dict[str, tuple[Callable[[str], bool], Callable[[bytes], bool]]] = {
    "plain": (lambda text: not inputs_of(text), bool),
    "buffers": (lambda text: "buffer" in inputs_of(text), bool),
    "media": (lambda text: bool(inputs_of(text) & {"texture", "cubemap", "volume", "music"}), bool),
    "packed": (lambda text: "ntBitsToFloat" in text and "buffer" in inputs_of(text), bool),
    "NaN": (lambda text: "pow(" in text and "sqrt(" in text and not inputs_of(text), has_nan),
}


def sample(program: list[str], corpus: Path, limit: int) -> Iterator[Case]:
    names = sorted(corpus.glob("*.json"))
    for kind, (suits_text, suits_picture) in KINDS.items():
        share = limit // len(KINDS)
        for part in range(share):
            for shader in names[len(names) * part // share : len(names) * (part + 1) // share]:
                picture = suits_text(shader.read_text()) and floats(program, shader, QUICK_SECONDS)
                if picture and suits_picture(picture):
                    yield Case(shader, kind, picture)
                    break


def cases(program: list[str], inputs: list[Path], limit: int) -> Iterator[Case]:
    for path in inputs:
        if path.is_dir() and not (path / "shadeport.toml").exists():
            yield from sample(program, path, limit)
        else:
            picture = floats(program, path, 600) or sys.exit(f"{path} cannot be drawn")
            yield Case(path, "given", picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=shlex.split)
    parser.add_argument("second", type=shlex.split)
    parser.add_argument("inputs", type=Path, nargs="+")
    parser.add_argument("--limit", type=int, default=100)
    args = parser.parse_args()

    def is_same(case: Case) -> bool:
        return floats(args.second, case.shader, 600) == case.floats

    chosen = list(cases(args.first, args.inputs, args.limit))
    with ThreadPoolExecutor(2) as pool:
        verdicts = list(zip(chosen, pool.map(is_same, chosen), strict=True))
    for kind, count in Counter(case.kind for case in chosen).items():
        same = sum(verdict for case, verdict in verdicts if case.kind == kind)
        print(f"{kind}: {same} of {count} are the same")
    differing = [str(case.shader) for case, verdict in verdicts if not verdict]
    if differing or not chosen:
        sys.exit("these differ: " + " ".join(differing) if chosen else "there is nothing to compare")


if __name__ == "__main__":
    main()
