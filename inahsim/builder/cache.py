"""Keeps built populations, under a hash of all that went into them. Losing one costs only time."""

import contextlib
import json
import uuid
import zipfile
from pathlib import Path
from typing import Final

import numpy as np
import pandas as pd

from inahsim import folders
from inahsim.builder.build import Built
from inahsim.population.arrays import Population

# Beyond this, the populations that were used longest ago make way.
_MOST_BYTES: Final = 2_000_000_000


def _path(digest: str) -> Path:
    return folders.cache() / "populations" / f"{digest}.npz"


def load(digest: str) -> Built | None:
    try:
        # The archive's checksums catch a damaged file.
        with _path(digest).open("rb") as file, np.load(file) as archive:
            contents = {name: archive[name] for name in archive.files}
        notes = json.loads(str(contents.pop("notes")))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
    with contextlib.suppress(OSError):
        _path(digest).touch()
    report = pd.DataFrame(notes["report"])
    return Built(
        Population.from_contents(contents), report, notes["corrections"], notes["warnings"]
    )


def save(digest: str, built: Built) -> None:
    path = _path(digest)
    partial = path.with_name(f"{uuid.uuid4().hex}.npz")
    notes = {
        "report": built.report.to_dict("list"),
        "corrections": built.corrections,
        "warnings": built.warnings,
    }
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            np.savez(partial, notes=json.dumps(notes), **built.population.contents())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        _make_room(path.parent)


def _make_room(folder: Path) -> None:
    total = 0
    for path in sorted(folder.glob("*.npz"), key=lambda each: -each.stat().st_mtime):
        total += path.stat().st_size
        if total > _MOST_BYTES:
            path.unlink()
