"""What the benchmarks of the engines share: samples of the corpus, and timed renders. Linux only."""

import json
import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeVar

Kind = Literal["plain", "textures", "buffers", "cubes"]
T = TypeVar("T")

# Without the cache, a driver's time is that of a shader's first run.
LAVAPIPE = {"WGPU_BACKEND": "vulkan", "WGPU_ADAPTER_NAME": "llvmpipe", "MESA_SHADER_CACHE_DISABLE": "true"}


@dataclass
class Run:
    seconds: float
    # Zero unless `--timing` was given.
    frame_ms: float
    # Never under Python's own peak, which a child starts out with.
    peak_mb: float
    engine: str
    output: bytes


def kind_of(path: Path) -> Kind | None:
    """None if the shader reads only sound, video or keys."""
    shader = json.loads(path.read_text(encoding="utf-8-sig"))
    passes = shader.get("Shader", shader).get("renderpass", [])
    inputs = {one.get("ctype", one.get("type")) for each in passes for one in each["inputs"]}
    if any(each["type"] == "cubemap" for each in passes):
        return "cubes"
    if "buffer" in inputs:
        return "buffers"
    if inputs & {"texture", "cubemap", "volume"}:
        return "textures"
    return None if inputs else "plain"


def by_kind(corpus: Path) -> dict[Kind | None, list[Path]]:
    shaders: dict[Kind | None, list[Path]] = {}
    for path in sorted(corpus.glob("*.json")):
        shaders.setdefault(kind_of(path), []).append(path)
    return shaders


def sample(shaders: list[Path], count: int, measure: Callable[[Path], T | None]) -> Iterator[T]:
    """Of each of `count` equal parts of `shaders`, the first that can be measured."""
    for part in range(count):
        choices = shaders[len(shaders) * part // count : len(shaders) * (part + 1) // count]
        measured = next(filter(None, map(measure, choices)), None)
        if measured:
            yield measured


def render(
    binary: str, shader: Path, flags: str, seconds: float, name: str = "out.png", env: Mapping[str, str] = {}
) -> Run | None:
    """None if it fails, or takes longer than `seconds`."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, name)
        command = [binary, "render", str(shader), "--time", "2.5", "--json", "-o", str(out), *flags.split()]
        start = time.perf_counter()
        with subprocess.Popen(
            command, env={**os.environ, **env}, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as process:
            alarm = threading.Timer(seconds, process.kill)
            alarm.start()
            reply = process.stdout.read() if process.stdout else b""
            _, status, usage = os.wait4(process.pid, 0)
            took = time.perf_counter() - start
            alarm.cancel()
        if status:
            return None
        fields = json.loads(reply)
        frame_ms = fields.get("timing", {}).get("frame_ms", 0)
        peak_mb = usage.ru_maxrss * 1024 / 1e6
        return Run(took, frame_ms, peak_mb, fields["engine"]["description"], out.read_bytes())
