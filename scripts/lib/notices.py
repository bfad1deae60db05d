"""Writes the licences of the crates that go into this system's program: notices.py FILE."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

# Fonts and vendored C keep their terms in files of other names, or below the crate's root.
NOTICE = re.compile(r"licen[cs]e|copying|copyright|notice|^ofl|^ufl|^hack-regular\.txt", re.IGNORECASE)
RULE = "=" * 100


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], encoding="utf-8")


def notices_in(crate: Path) -> list[str]:
    files = [*crate.glob("*"), *crate.glob("*/*")]
    named = [it for it in files if it.is_file() and NOTICE.search(it.name) and it.suffix != ".rs"]
    return [file.read_text(encoding="utf-8", errors="replace").strip() for file in sorted(named)]


def main(destination: Path) -> None:
    tree = cargo("tree", "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()[1:]}
    rows = []
    users: dict[str, list[str]] = defaultdict(list)
    for crate in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        name = f"{crate['name']} v{crate['version']}"
        if name not in linked:
            continue
        texts = notices_in(Path(crate["manifest_path"]).parent)
        if not texts and not crate["license"]:
            sys.exit(f"{name} states no licence")
        credit = [crate["license"], crate["repository"], *([] if texts else crate["authors"])]
        rows.append(f"{name}: {'; '.join(filter(None, credit))}")
        for text in texts:
            users[text].append(name)

    head = "shadeport contains these crates, unchanged. The source of each is at its address.\n"
    texts = [f"\n{RULE}\n{', '.join(names)}\n\n{text}" for text, names in users.items()]
    destination.write_text("\n".join([head, *rows, *texts, ""]), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
