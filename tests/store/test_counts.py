import h5py
import numpy as np
import pytest

from inahsim.disk import hdf
from inahsim.store import counts


def stack(path, rows):
    with h5py.File(path, "w") as file:
        writer = counts.CountsWriter(file, len(rows))
        for row in rows:
            writer.append({name: counts.compress(values) for name, values in row.items()})


def test_hdf5_reads_the_counts_exactly_when_only_some_replicates_need_64_bits(tmp_path):
    rows = [
        {"parents": np.array([[value, 1], [2, 300]]).T, "attribute/smoker": np.array([row, 70_000])}
        for row, value in enumerate([7, 2**31 - 1, 2**40, 5])
    ]
    stack(tmp_path / "counts.h5", rows)
    with h5py.File(tmp_path / "counts.h5") as file:
        for name in rows[0]:
            assert np.array_equal(file[name][()], [row[name] for row in rows])
        for number, row in enumerate(rows):
            for name, chunk in counts.read_chunks(hdf.datasets(file), number).items():
                assert np.array_equal(counts.decompress(chunk), row[name])


def test_hdf5_notices_an_altered_count(tmp_path):
    path = tmp_path / "counts.h5"
    stack(path, [{"people": np.random.default_rng(1).integers(0, 1000, 500)}])
    with h5py.File(path) as file:
        chunk = file["people"].id.get_chunk_info(0)
    whole = path.read_bytes()
    for place in range(chunk.byte_offset, chunk.byte_offset + chunk.size, 13):
        altered = bytearray(whole)
        altered[place] ^= 1
        path.write_bytes(altered)
        with h5py.File(path) as file, pytest.raises(OSError, match=r"filter|inflate"):
            file["people"][0]
