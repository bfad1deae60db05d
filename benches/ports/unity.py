"""Unity does not run here. DXC and FXC compile each port's program, and glslang's reading of it is drawn."""

import functools
import os
import re
import struct
from collections.abc import Iterator
from pathlib import Path

from common import FRAME, HEIGHT, STEP, TIME, TOOLS, WIDTH, Failure, Outcome, Port, Skipped, run
from device import UNITY_QUAD, Drawing, Sampler, Texture, draw_all

PROPERTY = re.compile(
    r'(?:\[\w+(?:\([\w ,]*\))?\] )?(\w+) \("([^"\\]*)", (\w+)(?:\([-\d., ]+\))?\)'
    r' = (\([-\d., ]+\)|[-\d.]+|"\w*" \{\})'
)
FRAME_BLOCK = struct.pack("<12f", TIME / 20, TIME, 0, 0, STEP, 1 / STEP, 0, 0, WIDTH, HEIGHT, 0, 0)
WRAPS = {"clamp": "clamp-to-edge", "repeat": "repeat", "mirror": "mirror-repeat"}


def properties(text: str) -> dict[str, re.Match[str]]:
    lines = text.split("    Properties\n    {\n")[1].split("\n    }\n")[0].splitlines()
    found = [PROPERTY.fullmatch(line.strip()) for line in lines]
    if not all(found):
        raise Failure(f"a property is not ShaderLab: {lines[found.index(None)]}")
    return {match[1]: match for match in found if match}


def material_block(program: str, known: dict[str, re.Match[str]]) -> bytes:
    """Each property's default as a project in linear space passes it."""
    block = b""
    for name in re.findall(r"float4? (\w+);", program.split("(UnityPerMaterial)")[1].split("CBUFFER_END")[0]):
        value = str(FRAME) if name == "_Frame" else known[name][4]
        numbers = [float(it) for it in value.strip("()").split(",")]
        if known[name][3] == "Color":
            numbers[:3] = [
                it / 12.92 if it <= 0.04045 else ((it + 0.055) / 1.055) ** 2.4 for it in numbers[:3]
            ]
        block += bytes(-len(block) % (4 * len(numbers))) + struct.pack(f"<{len(numbers)}f", *numbers)
    return block


def drawing(port: Port) -> Drawing:
    text, file = port.file("*.shader").read_text(), port.folder / "program.hlsl"
    known, program = properties(text), text.split("HLSLPROGRAM")[1].split("ENDHLSL")[0]
    program = re.sub(
        r"#include .*",
        Path(__file__).with_suffix(".hlsl").read_text(),
        re.sub("#pragma .*", "", program),
        count=1,
    )
    file.write_text(program)
    for compiler in ["dxc", "fxc"]:
        run("wine", TOOLS / "hlsl/hlslc.exe", compiler, file.name, cwd=port.folder)

    result = Drawing(
        UNITY_QUAD, b"", "fs_main", {(0, 0): FRAME_BLOCK, (0, 1): material_block(program, known)}
    )
    for declaration, name in re.findall(
        r"^ *((?:Texture\w+<float4>|SamplerState) (\w+));", program, re.MULTILINE
    ):
        binding = len(result.resources)
        program = program.replace(f"{declaration};", f"[[vk::binding({binding})]] {declaration};")
        if declaration.startswith("Sampler"):
            *_, blend, wrap = name.split("_")
            result.resources[0, binding] = Sampler("nearest" if blend == "point" else "linear", WRAPS[wrap])
        elif known[f"_{name}"][3] == "2D":
            result.resources[0, binding] = Texture(
                port.folder / known[f"_{name}"][2].split()[-1], rows_run_up=True
            )
        else:
            raise Skipped("a cubemap or a volume is the user's to make")
    file.write_text(program)
    run("glslangValidator", "-D", "-V", "-S", "frag", "-e", "fs_main", "-o", file.with_suffix(".spv"), file)
    result.fragment = file.with_suffix(".spv").read_bytes()
    return result


def draw(ports: list[Port], _work: Path) -> Iterator[Outcome]:
    os.environ.update(WINEPREFIX=str(TOOLS / "hlsl/wine"), WINEDEBUG="-all")
    # A server that lingers spares each run Wine's start-up, and holds none of its pipes.
    os.system("{ wineserver -p60; wine cmd /c exit; } >/dev/null 2>&1 </dev/null")
    return draw_all(functools.partial(drawing, port) for port in ports)
