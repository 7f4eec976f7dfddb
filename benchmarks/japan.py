"""All of Japan at one to one, 2010 to 2060: in blocks, and as one marriage market (16 GB)."""

from benchmarks.scale import Size, report

PERSONS = 128_000_000


def main() -> None:
    report([Size(PERSONS, threads=2), Size(PERSONS, one_market=True)])
