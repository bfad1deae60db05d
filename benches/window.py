#!/usr/bin/env python3
"""Measures the window under Xvfb: save to new picture, the hidden panel's cost, memory, and idling.

    benches/window.py SHADEPORT [RELOADS]

It needs Xvfb and xdotool, and takes about three minutes. RELOADS is 500 unless given.
"""

import itertools
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

GALLERY = Path(__file__).resolve().parent.parent / "shadertoy"
# Each shader, and the file of it that is edited.
EDITED: dict[str, str] = {"voronoi.glsl": "voronoi.glsl", "flood": "flood/image.glsl", "radiolarian.glsl": "radiolarian.glsl"}
SAVES = 7
SECONDS = 4.0


class Window:
    """A running `shadeport run`, and the events that it prints."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process

    def wait_for(self, event: str) -> dict[str, Any]:
        for line in self.process.stdout or []:
            found = json.loads(line)
            if found["event"] == event:
                return found
            if found["event"] == "failed":
                sys.exit(line)
        sys.exit(f"the window ended before `{event}`")

    def press(self, key: str) -> None:
        subprocess.run(["xdotool", "search", "--sync", "--name", ". shadeport", "windowfocus", "--sync"], check=True)
        subprocess.run(["xdotool", "key", key], check=True)

    def processor_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(") ", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def resident_mib(self) -> float:
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    def save(self, file: Path, original: str, number: int) -> tuple[float, dict[str, Any]]:
        """Saves a version that no driver has cached, and gives the milliseconds until it is shown."""
        edited = original.replace("void mainImage", "void drawn", 1)
        edited += f"\nvoid mainImage(out vec4 c, vec2 p) {{ drawn(c, p); c.r += {time.time() % 1 + number:.6f}e-3; }}\n"
        draft = file.with_suffix(".draft")
        draft.write_text(edited)
        start = time.perf_counter()
        draft.replace(file)
        while not (loaded := self.wait_for("loaded"))["compiled"]:
            pass
        return (time.perf_counter() - start) * 1000, loaded


@contextmanager
def opened(*arguments: object) -> Iterator[Window]:
    command = [binary, "run", *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            window = Window(process)
            window.wait_for("loaded")
            yield window
        finally:
            process.terminate()


def reloading(gallery: Path) -> None:
    print(f"Save to new picture at 800x450, panel shown: median (worst) of {SAVES} saves, in ms")
    print(f"  {'shader':26}{'in all':>8}{'pipelines':>11}{'first frame':>13}{'our build':>11}{'all of ours':>14}")
    # The driver compiles while pipelines are made, or in the first frame. All the rest counts as ours:
    # the build, presenting, and while it plays, waiting for the frame that the device is busy with.
    for (shader, name), state in itertools.product(EDITED.items(), ["paused", "playing"]):
        original, rows = (gallery / name).read_text(), []
        with opened(gallery / shader, *["--paused"] * (state == "paused")) as window:
            for number in range(SAVES):
                time.sleep(0.1)
                total, loaded = window.save(gallery / name, original, number)
                pipelines, first = loaded["pipelines_ms"], loaded["first_frame_ms"]
                rows.append((total, pipelines, first, loaded["build_ms"] - pipelines, total - pipelines - first))
        (gallery / name).write_text(original)
        total, pipelines, first, build, ours = map(statistics.median, zip(*rows))
        print(f"  {shader:18}{state:8}{total:8.1f}{pipelines:11.1f}{first:13.1f}{build:11.1f}{ours:7.1f} ({max(row[-1] for row in rows):.1f})")


def panel(shader: Path) -> None:
    print("The panel, with voronoi at 800x450")
    print(f"  {'panel':10}{'frame, ms':>11}{'layout, ms':>12}{'of a frame':>12}{'processor a frame, ms':>23}")
    for state, flags in {"hidden": ["--no-ui"], "shown": []}.items():
        with opened(shader, *flags) as window:
            before = window.processor_seconds()
            time.sleep(SECONDS)
            used = window.processor_seconds() - before
            window.press("ctrl+q")
            closed = window.wait_for("closed")
        frames, drawing, layout = closed["frames"], closed["drawing_ms"], closed["panel_ms"]
        print(f"  {state:10}{drawing / frames:11.2f}{layout / frames:12.4f}{layout / drawing:12.3%}{used * 1000 / frames:23.2f}")
    with opened(shader, "--paused") as window:
        time.sleep(1)
        before = window.processor_seconds()
        time.sleep(SECONDS)
        print(f"Paused: {(window.processor_seconds() - before) / SECONDS:.2%} of one core")


def memory(shader: Path, reloads: int) -> None:
    original, resident = shader.read_text(), []
    with opened(shader, "--paused", "--size", "256x144") as window:
        for number in range(1, reloads + 1):
            window.save(shader, original, number)
            if number in (reloads // 10, reloads):
                resident.append(window.resident_mib())
    early, late = resident
    print(f"Resident memory: {early:.1f} MiB after {reloads // 10} reloads, {late:.1f} MiB after {reloads} ({late / early - 1:+.1%})")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    binary = sys.argv[1]
    xvfb = "Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0 1280x720x24".split()
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(xvfb, stdout=subprocess.PIPE, text=True) as server:
        try:
            os.environ.pop("WAYLAND_DISPLAY", None)
            os.environ["DISPLAY"] = ":" + next(iter(server.stdout or [])).strip()
            os.environ.update(WINIT_X11_SCALE_FACTOR="1", MESA_SHADER_CACHE_DISABLE="true")
            copy = shutil.copytree(GALLERY, Path(folder, "gallery"))
            reloading(copy)
            panel(copy / "voronoi.glsl")
            memory(copy / "voronoi.glsl", int(sys.argv[2]) if len(sys.argv) > 2 else 500)
        finally:
            server.terminate()
