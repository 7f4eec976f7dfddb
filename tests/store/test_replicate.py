import numpy as np

from inahsim.disk.hdf import DamagedFileError
from inahsim.store.replicate import pack, read_replicate


def test_a_replicate_reads_back_exactly_or_is_called_damaged(tmp_path):
    path = tmp_path / "seed-1.zip"
    whole = pack({"births": np.array([[1, 2], [3, 2**40]])}, np.array([1 / 3, 2.0]))
    path.write_bytes(whole)
    assert read_replicate(path).counts()["births"].tolist() == [[1, 2], [3, 2**40]]
    noticed = 0
    for place in range(len(whole)):
        altered = bytearray(whole)
        altered[place] ^= 1
        path.write_bytes(altered)
        try:
            replicate = read_replicate(path)
        except DamagedFileError:
            noticed += 1
        else:
            assert replicate.counts()["births"].tolist() == [[1, 2], [3, 2**40]]
            assert replicate.values.tolist() == [1 / 3, 2.0]
    assert noticed > len(whole) / 2
