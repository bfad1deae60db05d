"""Plays each port's scene in the real Godot 3, under Xvfb."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from common import SECONDS, Failure, Outcome, Port, read

BATCH = 16
PROJECT = """config_version=4
[rendering]
quality/driver/driver_name="GLES3"
environment/default_clear_color=Color(0, 0, 0, 1)
"""


def play(ports: list[Port], work: Path) -> dict[str, str]:
    """What Godot said of each port that it started."""
    scenes = [f"res://{port.file('*.tscn').relative_to(work)}" for port in ports]
    godot = [
        "godot3-runner",
        "--audio-driver",
        "Dummy",
        "--fixed-fps",
        "4",
        "--path",
        str(work),
        "-s",
        "godot3.gd",
    ]
    (work / "scenes.txt").write_text("\n".join(scenes))
    command = ["xvfb-run", "--auto-servernum", "timeout", str(SECONDS + 5 * len(ports)), *godot]
    said = subprocess.run(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, errors="replace"
    )
    parts = re.split(r"^PLAYING res://(.*)/.*$", said.stderr, flags=re.MULTILINE)
    if len(parts) == 1:
        raise SystemExit(f"Godot did not start: {said.stderr}")
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def draw(ports: list[Port], work: Path) -> Iterator[Outcome]:
    (work / "project.godot").write_text(PROJECT)
    shutil.copy(Path(__file__).with_suffix(".gd"), work)
    # Godot's clock cannot be set, so a uniform takes its place.
    for shader in (file for port in ports for file in port.folder.glob("*.shader")):
        head, entry, rest = shader.read_text().rpartition("void fragment()")
        shader.write_text(f"{head}uniform float set_time;\n{entry}{rest.replace('TIME', 'set_time')}")
    while ports:
        said = play(ports[:BATCH], work)
        for port in ports[: len(said)]:
            errors = re.findall(
                r"^(?:SHADER ERROR|SCRIPT ERROR|ERROR|\d+:\d+\(\d+\): error).*\n?.*",
                said[port.folder.name],
                re.M,
            )
            picture = port.folder / "drawn.png"
            yield (
                read(picture)
                if picture.exists() and not errors
                else Failure(" ".join(errors) or "no picture")
            )
        ports = ports[len(said) :]
