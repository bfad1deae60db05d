"""Draws translations on a native OpenGL driver, which adds no zeroes or clamps, and wants them green.

draw_opengl.py TARGET FOLDER...

Each folder holds what `compile` wrote. HLSL goes through glslang to SPIR-V, and through spirv-cross to GLSL.
"""

import json
import struct
import subprocess
import sys
from pathlib import Path
from typing import Any

import moderngl

SIZE = (16, 4)
INPUTS: dict[str, bytes] = {
    "iResolution": struct.pack("<3f", *SIZE, 1),
    "iTimeDelta": struct.pack("<f", 1 / 60),
    "iFrameRate": struct.pack("<f", 60),
    "iSampleRate": struct.pack("<f", 44100),
    "iDate": struct.pack("<4f", 2024, 0, 1, 43200),
}
CODES = {"float": "<f", "int": "<i", "uint": "<I", "bool": "<I"}


def uniform_block(uniforms: dict[str, Any]) -> bytes:
    """The first frame's inputs and each custom uniform's value, where the reflection puts them."""
    block = bytearray(uniforms["size"])
    for member in uniforms["members"]:
        start, given = member["offset"], INPUTS.get(member["name"], b"")
        block[start : start + len(given)] = given
        for index, number in enumerate(member.get("value", [])):
            column, row = divmod(index, member["rows"])
            value = number if member["component"] == "float" else int(number)
            struct.pack_into(CODES[member["component"]], block, start + 16 * column + 4 * row, value)
    return bytes(block)


def source(folder: Path, target: str, stage: str, entry: dict[str, str]) -> str:
    file = folder / entry["file"]
    if target != "hlsl":
        return file.read_text()
    module = file.with_suffix(f".{stage}.spv")
    command = ["glslangValidator", "-D", "-V", "-S", stage, "-e", entry["entry_point"], "-o", str(module)]
    subprocess.run([*command, str(file)], check=True, stdout=subprocess.DEVNULL)
    return subprocess.check_output(["spirv-cross", "--version", "450", str(module)], text=True)


def is_green(gl: moderngl.Context, folder: Path, target: str) -> bool:
    image = json.loads((folder / "reflection.json").read_text())["passes"][-1]
    stages = image["stages"][target]
    program = gl.program(
        vertex_shader=source(folder, target, "vert", stages["vertex"]),
        fragment_shader=source(folder, target, "frag", stages["fragment"]),
    )
    gl.buffer(uniform_block(image["uniforms"])).bind_to_uniform_block(0)
    black = gl.texture((1, 1), 4, bytes([0, 0, 0, 255]))
    for unit in range(4):
        black.use(unit)
    frame = gl.simple_framebuffer(SIZE)
    frame.use()
    frame.clear()
    gl.vertex_array(program, []).render(vertices=3)
    pixels: bytes = frame.read(components=3)
    return pixels == bytes([0, 255, 0]) * SIZE[0] * SIZE[1]


def main() -> int:
    target, folders = sys.argv[1], [Path(name) for name in sys.argv[2:]]
    gl = moderngl.create_context(standalone=True, require=450, **{"backend": "egl"})  # type: ignore[arg-type]
    wrong = [folder for folder in folders if not is_green(gl, folder, target)]
    for folder in wrong:
        print(f"{folder} is not green as {target}")
    print(f"{target}: {len(folders) - len(wrong)} of {len(folders)} are green")
    return int(bool(wrong) or not folders)


if __name__ == "__main__":
    sys.exit(main())
