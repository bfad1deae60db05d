#!/usr/bin/env python3
"""Times `compile` against other translators, and then on a whole corpus in one process.

    benches/translate.py SHADEPORT CORPUS [--glslang PATH] [--spirv-cross PATH] [--naga PATH]

CORPUS is a folder of ShaderToy JSON. Each tool turns the same single-pass shaders into SPIR-V and
MSL, a process for each shader. The peers get them with the site's inputs declared in front. Peak
memory needs GNU time.
"""

import argparse
import hashlib
import json
import os
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

Command = list[str]

OPENING = """#version 450
layout(set = 0, binding = 0) uniform Inputs {
    vec3 iResolution; float iTime; vec4 iMouse; vec4 iDate;
    float iTimeDelta; float iFrameRate; int iFrame; float iSampleRate;
};
layout(location = 0) out vec4 benchmark_colour;
"""
CLOSING = "\nvoid main() { vec4 c; mainImage(c, gl_FragCoord.xy); benchmark_colour = c; }\n"
ROUNDS = 3


def plain_code(path: Path) -> str | None:
    """The code of a shader that has one pass and no channel."""
    try:
        shader = json.loads(path.read_text(encoding="utf-8-sig"))
        [only] = shader.get("Shader", shader)["renderpass"]
    except (ValueError, KeyError, AttributeError):
        return None
    return None if only["inputs"] else only["code"]


def seconds(commands: list[Command], folder: Path) -> float | None:
    """The best time of running the commands one after another with no old output, or None if one fails."""
    times = []
    for _ in range(ROUNDS):
        for old in [*folder.glob("out/*"), *folder.glob("*.spv"), *folder.glob("*.metal")]:
            old.unlink()
        start = time.perf_counter()
        for command in commands:
            if subprocess.run(command, cwd=folder, capture_output=True).returncode:
                return None
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(command: Command, folder: Path) -> float:
    # A child of this process would start out with this process's own peak.
    done = subprocess.run(["time", "-f", "%M", *command], cwd=folder, capture_output=True, text=True)
    return int(done.stderr.split()[-1]) / 1024


def compare(args: argparse.Namespace, shaders: list[Path], folder: Path) -> None:
    ours = [args.shadeport, "compile", "a.glsl", "--target", "spirv,msl", "-o", "out"]
    glslang = [args.glslang, "-V", "a.frag", "-o", "a.spv"]
    cross = [args.spirv_cross, "--msl", "a.spv", "--output", "a.metal"]
    naga = [args.naga, "--input-kind", "glsl", "--shader-stage", "frag", "a.frag", "n.spv", "n.metal"]
    rows, with_naga, peaks = [], [], []
    for code in filter(None, map(plain_code, shaders)):
        (folder / "a.glsl").write_text(code)
        (folder / "a.frag").write_text(OPENING + code + CLOSING)
        theirs = seconds([glslang, cross], folder)
        if theirs is None:
            continue
        own = seconds([ours], folder)
        if own is None:
            print("shadeport refuses a shader that glslang takes; it is left out")
            continue
        rows.append((own, theirs))
        peaks.append((peak_megabytes(ours, folder), peak_megabytes(glslang, folder)))
        if args.naga and (nagas := seconds([naga], folder)):
            with_naga.append((own, nagas))
        if len(rows) == args.count:
            break

    if args.naga and not with_naga:
        raise SystemExit("naga translated no shader; has its command line changed?")
    for name, pairs in (("glslang + spirv-cross", rows), ("naga", with_naga)):
        if pairs:
            own, theirs = (1000 * sum(column) / len(pairs) for column in zip(*pairs))
            print(f"{len(pairs)} shaders: shadeport {own:.2f} ms, {name} {theirs:.2f} ms: {theirs / own:.1f} times")
    own, theirs = map(max, zip(*peaks))
    print(f"peak memory: shadeport {own:.1f} MB, glslang {theirs:.1f} MB")


def throughput(args: argparse.Namespace, binary: str, shaders: list[Path], folder: Path) -> float:
    inputs = shaders[: args.limit] if args.limit else [args.corpus]
    command = [binary, "compile", *inputs, "--target", "all", "-o", folder / "all"]
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    summary = done.stdout.splitlines()[-1]
    count = int(summary.split()[0])
    user, system = after.ru_utime - before.ru_utime, after.ru_stime - before.ru_stime
    print(summary)
    print(f"{count / wall:.0f} shaders a second on {os.cpu_count()} cores ({wall:.1f} s)")
    print(f"each takes {1000 * user / count:.2f} ms of user and {1000 * system / count:.2f} ms of system time")
    shutil.rmtree(folder / "all")
    return count / wall


def program(name: str) -> str:
    path = shutil.which(name)
    if not path:
        raise argparse.ArgumentTypeError(f"no program `{name}`")
    return os.path.abspath(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shadeport", type=program)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--glslang", type=program, default="glslangValidator")
    parser.add_argument("--spirv-cross", type=program, default="spirv-cross")
    parser.add_argument("--naga", type=program, help="naga's own command line; left out unless given")
    parser.add_argument("--released", type=program, help="an earlier shadeport, to take turns with")
    parser.add_argument("--count", type=int, default=50, help="shaders to compare; 0 for no comparison")
    parser.add_argument("--limit", type=int, help="shaders for the single process; all unless given, 0 for none")
    args = parser.parse_args()

    shaders = sorted(args.corpus.glob("*.json"), key=lambda path: hashlib.sha256(path.stem.encode()).digest())
    with tempfile.TemporaryDirectory() as folder:
        if args.count:
            compare(args, shaders, Path(folder))
        if args.limit != 0 and args.released:
            turns = [args.shadeport, args.released] * ROUNDS
            rates = [throughput(args, binary, shaders, Path(folder)) for binary in turns]
            print(f"{sum(rates[::2]) / sum(rates[1::2]):.2f} times the rate of the earlier release")
        elif args.limit != 0:
            throughput(args, args.shadeport, shaders, Path(folder))


if __name__ == "__main__":
    main()
