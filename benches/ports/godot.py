"""Godot 4 does not run here. Our own dialect reads each port back, under Godot's rules."""

import re
from collections.abc import Iterator
from pathlib import Path

from common import DATE, FLAGS, FRAME, STEP, Outcome, Picture, Port, Skipped, each, read, run

STRICTLY = ["--dialect", "godot", "--strict"]
# What the scene's script would set.
INPUTS = {"iFrame": FRAME, "iTimeDelta": STEP, "iFrameRate": 1 / STEP, "iDate": ",".join(map(str, DATE))}


def read_back(port: Port) -> Picture:
    shaders, image = list(port.folder.glob("*.gdshader")), port.file("*.gdshader")
    if len(shaders) > 1:
        run(port.binary, "check", *shaders, *STRICTLY)
        raise Skipped("only Godot can run the scene of buffers")
    code, script = image.read_text(), port.file("*.gd").read_text()
    flags = [
        f"--set={name}={value}" for name, value in INPUTS.items() if re.search(rf"uniform \w+ {name}\b", code)
    ]
    for sampler, file in re.findall(r'"(\w+)": \{"picture": "(.*?)"', script):
        flags.append(f"--channel={sampler}={port.folder / file}")
    run(
        port.binary,
        "render",
        image,
        *STRICTLY,
        "--engine",
        "cpu",
        "-o",
        port.folder / "drawn.png",
        *FLAGS,
        *flags,
    )
    return read(port.folder / "drawn.png")


def draw(ports: list[Port], _work: Path) -> Iterator[Outcome]:
    return each(ports, read_back)
