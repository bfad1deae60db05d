"""Puts a wheel into a folder, with an archive of the same program: archive.py WHEEL FOLDER."""

import hashlib
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

PROGRAM = "shadeport.exe" if os.name == "nt" else "shadeport"
COMPLETIONS = {
    "bash": "shadeport.bash",
    "zsh": "_shadeport",
    "fish": "shadeport.fish",
    "elvish": "shadeport.elv",
    "powershell": "_shadeport.ps1",
}


def fill(folder: Path, wheel: Path) -> None:
    """Gives `folder` all that the archive holds."""
    (folder / "completions").mkdir(parents=True)
    program = folder / PROGRAM
    with zipfile.ZipFile(wheel) as contents:
        (name,) = [it for it in contents.namelist() if it.endswith(f"/scripts/{PROGRAM}")]
        program.write_bytes(contents.read(name))
    program.chmod(0o755)
    for text in [Path("README.md"), *Path().glob("LICENSE-*")]:
        shutil.copyfile(text, folder / text.name)
    shutil.copytree("docs", folder / "docs")
    for shell, file in COMPLETIONS.items():
        script = subprocess.check_output([program, "completions", shell])
        (folder / "completions" / file).write_bytes(script)
    subprocess.run([program, "man", "--quiet", "-o", folder / "man" / "man1"], check=True)


def ownerless(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
    return entry


def pack(folder: Path) -> Path:
    if os.name == "nt":
        return Path(shutil.make_archive(str(folder), "zip", folder.parent, folder.name))
    archive = folder.with_name(f"{folder.name}.tar.gz")
    with tarfile.open(archive, "w:gz") as contents:
        contents.add(folder, folder.name, filter=ownerless)
    return archive


def main(wheel: Path, destination: Path) -> None:
    version = wheel.name.split("-")[1]
    system = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    destination.mkdir(exist_ok=True)
    # Beside the destination, so that each file arrives whole, by a rename.
    with tempfile.TemporaryDirectory(dir=destination) as scratch:
        folder = Path(scratch, f"shadeport-{version}-{system}").resolve()
        fill(folder, wheel)
        archive = pack(folder)
        checksum = archive.with_name(f"{archive.name}.sha256")
        digest = hashlib.sha256(archive.read_bytes()).hexdigest()
        checksum.write_text(f"{digest}  {archive.name}\n", newline="\n")
        for file in [archive, checksum, Path(shutil.copy(wheel, scratch))]:
            placed = file.replace(destination / file.name)
            print(f"{placed}: {placed.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
