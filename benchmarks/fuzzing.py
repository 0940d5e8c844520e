"""Reads mutated copies of the sample files: python -m benchmarks.fuzzing [TRIALS] [SEED]

Each must give a table or a refusal, and soon. Any other is saved in the current folder.
"""

import gzip
import io
import random
import sys
import time
import traceback
import zipfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from plhsi_engine import InputError
from plhsi_engine.model.sample import select
from plhsi_engine.tables import read_table, suggest_roles

DATA = Path(__file__).parents[1] / "tests" / "data"
SLOW_SECONDS = 20

_SCRAPS = [
    *(b"", b",", b";", b"\t", b" ", b"   ", b"\n", b"\r", b'"', b"\0", b"\xff", b"\xc3\xa4", b"#"),
    *(b"-", b".", b"0", b"9", b"1e999", b"99999999999", b"NA", b"\xff\xff\xff\x7f", b"\0\0\0\x80"),
    *(b"<", b">", b"[", b"]", b"{", b"}", b":", b"null", b"\\ud800", b"Z", b"2024-02-30"),
]


def samples() -> dict[str, bytes]:
    paths = [path for folder in DATA.iterdir() for path in folder.iterdir() if path.is_file()]
    skipped = ("reference", "released", "saved")
    return {p.name: p.read_bytes() for p in sorted(paths) if p.parent.name not in skipped}


def mutate(content: bytes, rng: random.Random) -> bytes:
    """Archives are mostly changed inside, where their checksums do not notice."""
    if content.startswith(b"\x1f\x8b") and rng.random() < 0.7:
        return gzip.compress(mutate(gzip.decompress(content), rng), mtime=0)
    if content.startswith(b"PK") and rng.random() < 0.7:
        return _mutate_member(content, rng)
    data = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 8])):
        start, scrap = rng.randrange(len(data) + 1), rng.choice(_SCRAPS)
        match rng.randrange(8):
            case 0:
                del data[start : start + rng.choice([1, 5, 300, len(data)])]
            case 1:
                data[start:start] = scrap * rng.choice([1, 1, 2000])
            case 2:
                data[start:start] = data[rng.randrange(len(data) + 1) :][: rng.choice([3, 80])]
            case 3 | 4:
                data[start : start + 1] = rng.randbytes(1)
            case _:
                data[start : start + len(scrap)] = scrap
    return bytes(data)


def _mutate_member(content: bytes, rng: random.Random) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        members = old.infolist()
        weights = [9 if "sheet" in each.filename else 1 for each in members]
        [victim] = rng.choices(members, weights)
        for member in members:
            data = old.read(member)
            new.writestr(member, mutate(data, rng) if member is victim else data)
    return buffer.getvalue()


def outcome(content: bytes) -> str:
    """ "table" or "refusal". Whatever else is raised is a fault."""
    try:
        table = read_table(content)
    except InputError:
        return "refusal"
    with suppress(InputError):
        select(table, suggest_roles(table))
    return "table"


def main(trials: int = 2000, seed: int = 0) -> None:
    rng, files = random.Random(seed), samples()
    endings = sorted({Path(name).suffix for name in files})
    counts: Counter[str] = Counter()
    slowest = 0.0
    for trial in range(trials):
        ending = rng.choice(endings)
        name = rng.choice([name for name in files if name.endswith(ending)])
        content, start = mutate(files[name], rng), time.monotonic()
        try:
            result = outcome(content)
        except Exception:
            traceback.print_exc(limit=-3)
            result = "fault"
        slowest = max(slowest, seconds := time.monotonic() - start)
        if result == "fault" or seconds > SLOW_SECONDS:
            Path(f"fuzzed-{seed}-{trial}-{name}").write_bytes(content)
        counts[result] += 1
    print(f"{dict(counts)}; the slowest took {slowest:.1f} s")
    sys.exit(counts["fault"] > 0 or slowest > SLOW_SECONDS)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
