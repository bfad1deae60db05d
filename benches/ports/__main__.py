"""Ports shaders to a host, draws each port there, and counts those that show the right picture.

  python3 benches/ports BIN HOST SHADER...
  python3 benches/ports BIN HOST --corpus DIR --references DIR --media DIR

A shader is held to the built-in engine's picture. A corpus is the site's JSON; its references are
Chromium's pictures, listed in `pictures.tsv`. Of the first `--limit` that are tagged `portable`,
three.js gets all, and the other hosts those tagged `plain`. scripts/wide/ports installs the tools.
"""

import argparse
import hashlib
import importlib
import sys
import tempfile
from collections import Counter
from pathlib import Path

from common import FLAGS, Failure, Outcome, Picture, Port, Skipped, read, run
from PIL import Image

HOSTS = ["three", "godot", "godot3", "bevy", "unity", "swiftui"]
# Two pictures match if at most this share of their pixels differ by more than so many of 255.
SHARE, LEVELS = 0.02, 8


def sample(args: argparse.Namespace) -> list[Path]:
    rows = [line.split("\t") for line in (args.references / "pictures.tsv").read_text().splitlines()]
    portable = [(name, tags) for name, tags in rows if "portable" in tags]
    portable.sort(key=lambda row: hashlib.sha256(row[0].encode()).digest())
    chosen = [name for name, tags in portable[: args.limit] if args.host == "three" or "plain" in tags]
    return [args.corpus / f"{name}.json" for name in chosen if args.only in name]


def expected(args: argparse.Namespace, shader: Path, folder: Path) -> Picture:
    if args.corpus:
        return read(args.references / "pictures" / f"{shader.stem}.png")
    # A project may script the mouse, which stays where it is in a host.
    flags = ["--engine", "cpu", "--mouse", "0,0,0,0", *FLAGS]
    run(args.binary, "render", shader, "-o", folder / "expected.png", *flags)
    return read(folder / "expected.png")


def verdict(outcome: Outcome, right: Picture) -> tuple[str, str]:
    if isinstance(outcome, Skipped):
        return "not drawn", str(outcome)
    if isinstance(outcome, Failure):
        return "fail", str(outcome)
    share = (abs(outcome.astype(int) - right).max(axis=2) > LEVELS).mean()
    return ("match", "") if share <= SHARE else ("differ", f"in {share:.1%} of pixels")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=lambda name: Path(name).resolve())
    parser.add_argument("host", choices=HOSTS)
    parser.add_argument("shaders", type=Path, nargs="*")
    for name in ["--corpus", "--references", "--media"]:
        parser.add_argument(name, type=Path)
    parser.add_argument("--limit", type=int, default=300)
    parser.add_argument("--only", default="", help="only the shaders whose id holds this")
    parser.add_argument("--expose", help="passed on to compile")
    parser.add_argument("--keep", type=Path, help="work in this folder, and leave the files there")
    args = parser.parse_intermixed_args()

    counts: Counter[str] = Counter()
    shaders = sample(args) if args.corpus else args.shaders
    flags = [
        word for name in ["media", "expose"] if vars(args)[name] for word in [f"--{name}", vars(args)[name]]
    ]

    def report(shader: Path, kind: str, detail: str) -> None:
        counts[kind] += 1
        if kind != "match":
            print(f"{shader.stem}\t{kind}\t{' '.join(detail.split())[:400]}", flush=True)

    with tempfile.TemporaryDirectory() as scratch:
        work, ports = Path(args.keep or scratch).resolve(), []
        for shader in shaders:
            folder = work / shader.stem
            try:
                run(args.binary, "compile", shader, "--host", args.host, "-o", folder, *flags)
                ports.append(Port(shader, folder, args.binary))
            except Failure as failure:
                # A refusal names the host and a line. Anything else is a fault.
                errors = str(failure)[str(failure).find("error") :]
                is_refusal = "-->" in errors and ("a port to" in errors or "Godot" in errors)
                report(shader, "refused" if is_refusal else "fail", errors)
        outcomes = importlib.import_module(args.host.replace("three", "three_js")).draw(ports, work)
        for port, outcome in zip(ports, outcomes, strict=True):
            if not isinstance(outcome, Exception):
                Image.fromarray(outcome).save(port.folder / "drawn.png")
            report(port.shader, *verdict(outcome, expected(args, port.shader, port.folder)))
    print(
        f"{args.host}, of {len(shaders)}: "
        + ", ".join(f"{count} {kind}" for kind, count in counts.most_common())
    )
    return int(bool(counts["fail"] or counts["differ"]) or not counts["match"])


sys.exit(main())
