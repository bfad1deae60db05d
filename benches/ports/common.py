"""What the hosts share: the frame that is drawn, and how to run a tool."""

import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
TOOLS = Path(os.environ.get("TOOLS", ROOT / "target" / "tools"))

# The third frame from 2.5 s on, at 4 frames a second.
WIDTH, HEIGHT, START, STEP, FRAME = 128, 72, 2.5, 0.25, 2
TIME = START + FRAME * STEP
DATE = [2024, 0, 1, 43200 + TIME]
FLAGS = ["--size", f"{WIDTH}x{HEIGHT}", "--time", str(START), "--frames", str(FRAME + 1), "--fps", "4"]
SECONDS = 60

os.environ.update(EGL_PLATFORM="surfaceless", LIBGL_ALWAYS_SOFTWARE="1")
os.environ.setdefault("XDG_RUNTIME_DIR", tempfile.gettempdir())


class Failure(Exception):
    """The host does not take the port."""


class Skipped(Exception):
    """The host takes the port, but what stands in for it here cannot draw that."""


Picture = NDArray[np.uint8]
Outcome = Picture | Failure | Skipped


@dataclass
class Port:
    shader: Path
    folder: Path
    binary: Path

    def file(self, pattern: str) -> Path:
        """Of those that match, the one with the shortest name."""
        return min(self.folder.glob(pattern), key=lambda path: len(path.name))


def run(*command: object, cwd: Path | None = None) -> bytes:
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, capture_output=True, cwd=cwd, timeout=SECONDS)
    except subprocess.TimeoutExpired as error:
        raise Failure(f"{words[0]} took over {SECONDS} s") from error
    if done.returncode:
        said = (done.stderr + done.stdout * (done.returncode > 0)).decode(errors="replace")
        raise Failure(said or f"{words[0]} ended with {done.returncode}")
    return done.stdout


def read(path: Path) -> Picture:
    return np.asarray(Image.open(path).convert("RGB"))


def from_bytes(rgba: bytes) -> Picture:
    return np.frombuffer(rgba, np.uint8).reshape(HEIGHT, WIDTH, 4)[:, :, :3]


def each(ports: list[Port], draw: Callable[[Port], Picture]) -> Iterator[Outcome]:
    def attempt(port: Port) -> Outcome:
        try:
            return draw(port)
        except (Failure, Skipped) as outcome:
            return outcome

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(attempt, ports)
