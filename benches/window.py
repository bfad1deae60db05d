#!/usr/bin/env python3
"""Measures the window under Xvfb: save or drag to new picture, the grid, the panel's cost, memory, and idling.

    benches/window.py SHADEPORT [RELOADS [FOLDER]]

It needs Xvfb and xdotool, and takes about three minutes. RELOADS is 500 unless given. The grid shows
the first 1,000 JSON shaders of FOLDER, or else 1,000 copies of the gallery's.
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
STEPS = 30
SHADERS = 1000
SLIDER = "220"


class Window:
    """A running `shadeport run`, and the events that it prints."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        self.process = process
        self.first: dict[str, Any] = {}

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
def opened(*arguments: object, until: str = "loaded") -> Iterator[Window]:
    command = [binary, "run", *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            window = Window(process)
            window.first = window.wait_for(until)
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


def dragging(shader: Path) -> None:
    print(f"Drag to new picture, with voronoi's SCALE at 800x450: median (worst) of {STEPS} steps, in ms")
    with opened(shader, "--paused") as window:
        time.sleep(0.5)
        # The slider of the first constant, under three switches.
        subprocess.run(["xdotool", "mousemove", "920", SLIDER, "mousedown", "1"], check=True)
        first, steps = window.wait_for("loaded")["total_ms"], []
        for step in range(1, STEPS + 1):
            time.sleep(0.05)
            subprocess.run(["xdotool", "mousemove", str(920 + 3 * step), SLIDER], check=True)
            steps.append(window.wait_for("tuned")["total_ms"])
        subprocess.run(["xdotool", "mouseup", "1"], check=True)
        window.press("ctrl+q")
        closed = window.wait_for("closed")
    frame, step_ms = closed["drawing_ms"] / closed["frames"], statistics.median(steps)
    print(f"  the first step, which compiles {first:.1f}; the others {step_ms:.1f} ({max(steps):.1f}), or {step_ms / frame:.1f} frames")


def browsing(gallery: Path, corpus: Path | None) -> None:
    folder = gallery.parent / "many"
    shutil.copytree(gallery / "lib", folder / "lib")
    shaders = sorted(corpus.glob("*.json")) if corpus else sorted(gallery.glob("*.glsl"))
    for number, shader in zip(range(SHADERS), itertools.cycle(shaders)):
        shutil.copy(shader, folder / f"{number:04}-{shader.name}")
    start = time.perf_counter()
    with opened(folder, "--size", "980x680", until="browsing") as window:
        seconds, grid = time.perf_counter() - start, window.first
    print(f"Start to the first screen of {grid['shaders']} shaders at 1280x720: {seconds:.2f} s (needed: 2 s)")
    print(f"  {grid['pictured']} of the {grid['in_sight']} in sight have a thumbnail by then, and the others a mark")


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
    if len(sys.argv) not in (2, 3, 4):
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
            dragging(copy / "voronoi.glsl")
            browsing(copy, Path(sys.argv[3]) if len(sys.argv) > 3 else None)
            panel(copy / "voronoi.glsl")
            memory(copy / "voronoi.glsl", int(sys.argv[2]) if len(sys.argv) > 2 else 500)
        finally:
            server.terminate()
