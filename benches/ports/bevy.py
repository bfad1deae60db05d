"""Bevy does not run here. Its composer reads each port, and wgpu draws that with the Rust file's values."""

import functools
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from common import FRAME, STEP, TIME, TOOLS, Outcome, Port, Skipped, run
from device import BEVY_QUAD, Drawing, Sampler, Texture, draw_all

WRAPS = {"ClampToEdge": "clamp-to-edge", "Repeat": "repeat", "MirrorRepeat": "mirror-repeat"}


def uniforms(rust: str) -> bytes:
    """The fields under `#[uniform(0)]`, laid out as WGSL lays out a struct."""
    block = b""
    for name, kind in re.findall(r"#\[uniform\(0\)\]\n +pub (\w+): (\w+),", rust):
        count, code = (int(kind[-1]) if "Vec" in kind else 1), {"i": "i", "u": "I"}.get(kind[0].lower(), "f")
        value = re.findall(rf"^ {{12}}{name}: (?:\w+::(?:new)?)?\(?(.*?)\)?,$", rust, re.MULTILINE)[0]
        parts = ["0"] * count if value == "ZERO" else value.split(",")
        numbers = [float(it) if code == "f" else int(it) for it in parts]
        block += bytes(-len(block) % [4, 8, 16, 16][count - 1]) + struct.pack(f"<{count}{code}", *numbers)
    return block + bytes(-len(block) % 16)


def drawing(port: Port) -> Drawing:
    rust = port.file("*.rs").read_text()
    run("rustfmt", "--edition", "2024", "--emit", "stdout", port.file("*.rs"))
    composed = run(TOOLS / "compose/debug/compose", port.file("*.wgsl")).decode()
    result = Drawing(
        BEVY_QUAD,
        composed,
        "fragment",
        {(0, 1): struct.pack("<ffI", TIME, STEP, FRAME), (2, 0): uniforms(rust)},
    )
    for texture, sampler, name in re.findall(
        r"#\[texture\((\d+).*\n +#\[sampler\((\d+).*\n +pub (\w+)", rust
    ):
        found = re.search(rf'{name}: Some\(picture\(assets, "shaders/(.*)", \w+::(\w+)\(\), \w+::(\w+)', rust)
        if not found:
            raise Skipped("a cubemap or a volume is the user's to make")
        result.resources[2, int(texture)] = Texture(port.folder / found[1], rows_run_up=False)
        result.resources[2, int(sampler)] = Sampler(found[2], WRAPS[found[3]])
    return result


def draw(ports: list[Port], _work: Path) -> Iterator[Outcome]:
    return draw_all(functools.partial(drawing, port) for port in ports)
