#!/usr/bin/env python3
"""Checks that public shaders render with stand-ins, and give the same bytes after import and export.

    benches/round_trip.py SHADEPORT CORPUS [COUNT] [-- RENDER_FLAGS...]

The sample is the same each time. A fifth of it each has a Sound pass, a video, Cube A and buffers.
"""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

GROUPS: dict[str, bytes] = {
    "sound": rb'"type": ?"sound"',
    "video": rb'"c?type": ?"video"',
    "cube": rb"cubemap00\.png",
    "buffers": rb'"type": ?"buffer"',
    "any": rb'"renderpass"',
}


def sample(corpus: Path, count: int) -> list[Path]:
    chosen: dict[str, list[Path]] = {group: [] for group in GROUPS}
    for path in sorted(corpus.glob("*.json"), key=lambda p: hashlib.sha256(p.name.encode()).digest()):
        wanted = [group for group in GROUPS if len(chosen[group]) < count // len(GROUPS)]
        text = path.read_bytes() if wanted else b""
        for group in wanted:
            if re.search(GROUPS[group], text):
                chosen[group].append(path)
                break
    return [path for paths in chosen.values() for path in paths]


def run(*arguments: object) -> str | None:
    """Returns what went wrong, if anything did."""
    try:
        done = subprocess.run([binary, *map(str, arguments), "--quiet"], capture_output=True, text=True, timeout=120)
    except subprocess.TimeoutExpired:
        return "no answer in 120 s"
    errors = [line for line in done.stderr.splitlines() if line.startswith("error")]
    return f"exit {done.returncode}: {errors[:1]}" if done.returncode else None


def judge(shader: Path) -> tuple[str, str]:
    """Returns the verdict and its cause."""
    if fault := run("check", shader):
        return "does not compile", fault
    outputs = {"png": ["--size", "32x18", "--frames", 2, "--time", 1]}
    if re.search(GROUPS["sound"], shader.read_bytes()) and b"mainSound" in shader.read_bytes():
        outputs["wav"] = ["--duration", 0.05]
    with tempfile.TemporaryDirectory() as name:
        folder, exported = Path(name, "project"), Path(name, "exported.json")
        if fault := run("import", shader, "-o", folder) or run("export", folder, "-o", exported):
            return "failed", fault
        for extension, flags in outputs.items():
            file, results = Path(name, f"out.{extension}"), set()
            for form in (shader, folder, exported):
                if fault := run("render", form, "-o", file, *flags, *render_flags):
                    return "too slow" if fault.startswith("exit 3") and "did not end" in fault else "failed", fault
                results.add(file.read_bytes())
            if len(results) > 1:
                return "differs", extension
    return "same", ""


split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
arguments, render_flags = sys.argv[1:split], sys.argv[split + 1 :]
if len(arguments) < 2:
    sys.exit(__doc__)
binary, shaders = arguments[0], sample(Path(arguments[1]), int(arguments[2]) if arguments[2:] else 300)
verdicts: Counter[str] = Counter()
with ThreadPoolExecutor(os.cpu_count()) as pool:
    for shader, (verdict, cause) in zip(shaders, pool.map(judge, shaders)):
        verdicts[verdict] += 1
        if cause:
            print(shader.stem, verdict, cause, sep="\t", flush=True)
print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()))
sys.exit(not verdicts["same"] or verdicts["failed"] + verdicts["differs"] > 0)
