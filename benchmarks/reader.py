"""The reader's time for a register, against its size and against pandas reading bare text."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from inahsim.files import Field, read_table

SIZES = (100_000, 1_000_000)
FIELDS = (
    Field("id", "text"),
    Field("sex", "sex"),
    Field("birth_date", "date"),
    Field("date", "date"),
    Field("level", "care_state"),
)


def _write(path: Path, size: int) -> None:
    random = np.random.default_rng(1)
    days = pd.date_range("1915-01-01", "2020-12-31").strftime("%Y/%m/%d").to_numpy()
    columns = {
        "被保険者番号": [f"{number:010}" for number in range(size)],
        "性別": random.choice(["男", "女"], size),
        "生年月日": random.choice(days[:15_000], size),
        "認定日": random.choice(days[-5_000:], size),
        "要介護度": random.choice(["要支援１", "要介護１", "要介護３"], size),
    }
    pd.DataFrame(columns).to_csv(path, index=False, encoding="cp932")


def main() -> None:
    print(f"{'rows':>10} {'seconds':>8} {'µs a row':>9} {'times pandas':>13}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "register.csv"
        for size in SIZES:
            _write(path, size)
            start = time.process_time()
            read_table(path, FIELDS)
            middle = time.process_time()
            pd.read_csv(path, dtype=str, encoding="cp932")
            own, bare = middle - start, time.process_time() - middle
            print(f"{size:>10,} {own:>8.2f} {own / size * 1e6:>9.1f} {own / bare:>13.1f}")


if __name__ == "__main__":
    main()
