"""SwiftUI does not run here. clang runs each effect with a stand-in for Metal, on what the view passes."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import (
    DATE,
    FRAME,
    HEIGHT,
    ROOT,
    STEP,
    TIME,
    WIDTH,
    Failure,
    Outcome,
    Picture,
    Port,
    Skipped,
    each,
    run,
)

CLANG = [
    *"clang++-16 -x c++ -std=c++14 -w -ffp-contract=off -flax-vector-conversions=none".split(),
    *["-Xclang", "-cl-single-precision-constant", "-isystem", ROOT / "scripts/lib/metal"],
]
# The screen has two pixels to a point.
INPUTS: dict[str, list[float]] = {
    "viewSize": [WIDTH / 2, HEIGHT / 2],
    "displayScale": [2],
    "iTime": [TIME],
    "iTimeDelta": [STEP],
    "iFrameRate": [1 / STEP],
    "iFrame": [FRAME],
    "iDate": DATE,
    "iMouse": [0],
    "pointer": [0],
}
MAIN = """
long write_(int, const void*, unsigned long) asm("write");
int main() {
    for (int y = 0; y < %d; y++) for (int x = 0; x < %d; x++) {
        float4 colour = float4(%s(float2(x + 0.5, y + 0.5) / 2, half4(0.0), %s));
        write_(1, &colour, 16);
    }
}"""


def arguments(signature: str, swift: str) -> Iterator[str]:
    """What the view passes, in its order, must fit what the effect takes."""
    parameters = [line.strip().rsplit(" ", 1) for line in signature.split(",\n")[2:]]
    passed = swift.split("ShaderLibrary.")[1].split("\n        )")[0].splitlines()[1:]
    for (kind, name), argument in zip(parameters, map(str.strip, passed), strict=True):
        wanted = {"half4": ".color("}.get(kind, ".image(" if "texture" in kind else f".{kind}(")
        if not argument.startswith((wanted, "calendarDate")):
            raise Failure(f"`{kind} {name}` is given `{argument}`")
        if "texture" not in kind:
            value = INPUTS.get(name) or default(name.removesuffix("_in"), swift)
            yield f"{kind}({', '.join(str(float(it)) for it in value)})"


def default(name: str, swift: str) -> list[float]:
    value = re.findall(rf"var {name}\b.* = (.*)", swift)[0]
    numbers = [
        float(it) for it in re.findall(r"-?\d[\d.e+-]*", value.replace("true", "1").replace("false", "0"))
    ]
    if value.startswith("Color"):
        opacity = numbers[3] if len(numbers) == 4 else 1
        return [it * opacity for it in numbers[:3]] + [opacity]
    return numbers


def picture(port: Port) -> Picture:
    metal, program = port.file("*.metal"), port.folder / "effect"
    text = metal.read_text()
    effect, signature = re.findall(r"\[\[stitchable\]\] half4 (\w+)\((.*?)\) \{", text, re.DOTALL)[0]
    given = ", ".join(arguments(signature, port.file("*.swift").read_text()))
    if re.search(r"\b(dfd[xy]|fwidth|texture2d)\b", text):
        run(*CLANG, "-fsyntax-only", metal)
        raise Skipped("the stand-in has no derivatives or textures")
    program.with_suffix(".cpp").write_text(text + MAIN % (HEIGHT, WIDTH, effect, given))
    run(*CLANG, "-O1", program.with_suffix(".cpp"), "-o", program)
    floats = np.nan_to_num(np.frombuffer(run(program), np.float32)).reshape(HEIGHT, WIDTH, 4)
    levels: Picture = np.rint(floats[:, :, :3] * 255).astype(np.uint8)
    return levels


def draw(ports: list[Port], _work: Path) -> Iterator[Outcome]:
    return each(ports, picture)
