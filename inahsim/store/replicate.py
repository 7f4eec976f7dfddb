"""A finished replicate, on its way from a worker into `results.h5`."""

import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inahsim.disk import hdf
from inahsim.store.counts import Chunk, Counts, compress, decompress
from inahsim.store.summaries import Floats

_KIND = "replicate"


@dataclass(frozen=True)
class Replicate:
    chunks: dict[str, Chunk]
    # The values of all its tables end to end, if at hand: workers tabulate, so that little is left
    # for the one thread that gathers.
    values: Floats | None = None

    def counts(self) -> Counts:
        return {name: decompress(chunk) for name, chunk in self.chunks.items()}


def pack(counts: Counts, values: Floats) -> bytes:
    """A zip file, for the checksum that it keeps of each part."""
    chunks = {name: compress(array) for name, array in counts.items()}
    index = [(name, each.dtype, each.shape, len(each.content)) for name, each in chunks.items()]
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w") as file:
        file.writestr("index", json.dumps({"format": hdf.FORMATS[_KIND], "chunks": index}))
        file.writestr("chunks", b"".join(chunk.content for chunk in chunks.values()))
        file.writestr("values", values.astype("<f8").tobytes())
    return target.getvalue()


def read_replicate(path: Path) -> Replicate:
    return unpack(path.read_bytes(), path)


def unpack(packed: bytes, path: Path) -> Replicate:
    """`path` is for messages."""
    try:
        with zipfile.ZipFile(io.BytesIO(packed)) as file:
            index = json.loads(file.read("index"))
            joined = io.BytesIO(file.read("chunks"))
            values = np.frombuffer(file.read("values"), "<f8")
    except (zipfile.BadZipFile, EOFError, *hdf.DAMAGE) as error:
        raise hdf.DamagedFileError(f"{path} is damaged; repeat the command") from error
    hdf.check_not_newer(index["format"], path, _KIND)
    chunks = {
        name: Chunk(dtype, tuple(shape), joined.read(size))
        for name, dtype, shape, size in index["chunks"]
    }
    return Replicate(chunks, values)
