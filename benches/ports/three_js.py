"""Plays each port in the real three.js, in Chromium on llvmpipe."""

import functools
import http.server
import json
import os
import queue
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from common import SECONDS, TOOLS, Failure, Outcome, Port, from_bytes

CHROMIUM = """chromium --headless --no-first-run --no-sandbox --no-proxy-server
    --disable-background-networking --disable-component-update --ignore-gpu-blocklist --enable-gpu
    --disable-gpu-watchdog --use-gl=angle --use-angle=gles-egl""".split()
# A page keeps the programs that it has compiled.
BATCH = 40

outcomes: queue.Queue[Outcome] = queue.Queue()


class Handler(http.server.SimpleHTTPRequestHandler):
    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        outcomes.put(from_bytes(body)[::-1] if self.path == "/picture" else Failure(body.decode()))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


def play(ports: list[Port], work: Path, address: str) -> Iterator[Outcome]:
    """Stops after a port that gives no answer."""
    modules = [next(it for it in port.folder.glob("*.js") if it.stem != "shader_player") for port in ports]
    (work / "modules.json").write_text(json.dumps([f"./{it.relative_to(work)}" for it in modules]))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [*CHROMIUM, f"--user-data-dir={profile}", f"{address}/three_js.html"]
        browser = subprocess.Popen(
            command, start_new_session=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        try:
            for _ in ports:
                yield outcomes.get(timeout=SECONDS)
        except queue.Empty:
            yield Failure(f"no picture in {SECONDS} s")
        finally:
            os.killpg(browser.pid, signal.SIGKILL)
            browser.wait()


def draw(ports: list[Port], work: Path) -> Iterator[Outcome]:
    shutil.copy(Path(__file__).with_suffix(".html"), work)
    shutil.copytree(TOOLS / "node/node_modules/three/build", work / "three", dirs_exist_ok=True)
    server = http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(Handler, directory=str(work))
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    while ports:
        for outcome in play(ports[:BATCH], work, f"http://127.0.0.1:{server.server_port}"):
            ports = ports[1:]
            yield outcome
