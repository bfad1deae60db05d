#!/usr/bin/env python3
"""Records what a released program does: record.py PROGRAM FOLDER. README.md has the layout."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

KEPT = {".json", ".png", ".wav"}


def files_in(folder: Path) -> set[Path]:
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def record(program: Path, release: Path, number: int, line: str) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(shutil.copytree(release / "work", Path(scratch) / "work"))
        for step in line.split(" && "):
            before = files_in(work)
            command = [str(program), *shlex.split(step)]
            done = subprocess.run(command, cwd=work, capture_output=True, check=False)
        written = sorted(files_in(work) - before)
        for name in written:
            # What `test` and a contact sheet draw around a picture is not promised.
            if name.suffix in KEPT and step.split()[0] not in {"test", "variants"}:
                kept = release / "results" / str(number) / name
                kept.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(work / name, kept)
    return {
        "line": line,
        "status": done.returncode,
        "reply": json.loads(done.stdout) if "--json" in command else None,
        "files": [name.as_posix() for name in written],
    }


def flags(program: Path) -> dict[str, list[str]]:
    def help_of(*command: str) -> str:
        return subprocess.check_output([str(program), *command, "--help"], text=True)

    listed = help_of().split("Commands:\n")[1].split("\n\n")[0]
    commands = [name for name in re.findall(r"^  (\w+)", listed, re.MULTILINE) if name != "help"]
    pattern = re.compile(r"^ {2,6}(?:(-\w)(?:, )?)?(--[\w-]+)?(?= |$)", re.MULTILINE)
    return {
        command: [flag for pair in pattern.findall(help_of(command)) for flag in pair if flag]
        for command in commands
    }


def main(program: Path, release: Path) -> None:
    lines = (release / "commands.txt").read_text().splitlines()
    commands = [record(program, release, number, line) for number, line in enumerate(lines, 1)]
    rows = ",\n".join(json.dumps(command) for command in commands)
    (release / "commands.json").write_text(f"[\n{rows}\n]\n")
    rows = ",\n".join(f'"{name}": {json.dumps(own)}' for name, own in flags(program).items())
    (release / "flags.json").write_text(f"{{\n{rows}\n}}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
