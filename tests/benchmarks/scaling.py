"""How time and memory grow with the size of the data."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from timing import call_time, duration, median_time, peak

import expbook as eb


def fit(lives: np.ndarray) -> object:
    return eb.fit(eb.Sample.complete(lives)).mean_life().interval()


def write(path: Path, lives: np.ndarray) -> None:
    rows = [
        ("hours", "status"),
        *((t, int(t % 1 < 0.8)) for t in lives.round(2).tolist()),
    ]
    if path.suffix == ".csv":
        path.write_text("".join(f"{time},{status}\n" for time, status in rows))
        return
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)


def write_modes(path: Path, lives: np.ndarray) -> None:
    causes = np.array(["seal", "bearing", "shaft", "winding", ""])
    rows = {"hours": lives.round(2), "cause": causes[(5 * (lives % 1)).astype(int)]}
    pd.DataFrame(rows).to_csv(path, index=False)


def write_log(
    path: Path, lives: np.ndarray, named: bool = False, by: str = "id"
) -> None:
    """Nine repairs and an end for each system."""
    ages = lives.reshape(-1, 10).cumsum(axis=1).round(2)
    system, event = np.indices(ages.shape)
    rows = {"id": system.ravel(), "hours": ages.ravel(), "status": event.ravel() < 9}
    log = pd.DataFrame(rows).astype({"status": int})
    log = log.sort_values(by, kind="stable")
    if named:
        log["id"] = "E" + log.id.astype(str)
    log.to_csv(path, index=False)


# A workbook is far slower to read, so it is tried at a tenth of the size.
FILES = [
    ("csv", (100_000, 500_000, 1_000_000), write, {}),
    ("csv, four modes", (500_000,), write_modes, {"mode": "cause"}),
    ("csv, log by name", (500_000,), partial(write_log, named=True), {"system": "id"}),
    ("csv, log by number", (500_000,), write_log, {"system": "id"}),
    ("csv, mixed log", (500_000,), partial(write_log, by="hours"), {"system": "id"}),
    ("xlsx", (10_000, 100_000), write, {}),
]


TEN_SAMPLES = {
    "Ten samples, all pairs": lambda x: eb.pairwise_ratios(*x),
    "Ten samples, location": lambda x: eb.common_location(*x).location().interval(),
    "Ten samples, B10 life": (
        lambda x: eb.common_location(*x).quantile_estimate(0.1).interval()
    ),
}


def table() -> Iterator[list[str]]:
    yield ["Work", "Rows", "Time", "Peak bytes a row", "Ratio", "To"]
    rng = np.random.default_rng(0)
    for size in (100_000, 1_000_000):
        samples = rng.exponential(1000, (12, size))
        seconds = median_time(fit, samples)
        memory, ratio = (
            peak(fit, samples[0]) / size,
            seconds / median_time(np.sort, samples),
        )
        yield [
            "Fit and interval",
            f"{size:,}",
            duration(seconds),
            f"{memory:.0f}",
            f"{ratio:.1f}",
            "`numpy.sort`",
        ]
    sizes = range(5, 55, 5)
    tens = [
        [eb.Sample.complete(rng.exponential(size=n)) for n in sizes] for _ in range(12)
    ]
    overall = median_time(lambda x: eb.equal_scales(*x), tens)
    for name, work in TEN_SAMPLES.items():
        seconds, rows = median_time(work, tens), sum(sizes)
        row = [name, str(rows), duration(seconds), f"{peak(work, tens[0]) / rows:.0f}"]
        yield [*row, f"{seconds / overall:.1f}", "`equal_scales`"]
    for kind, sizes, writer, arguments in FILES:
        read, text = partial(eb.read_samples, **arguments), kind != "xlsx"
        for size in sizes:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / ("lives.csv" if text else "lives.xlsx")
                writer(path, rng.exponential(1000, size))
                peer = pd.read_csv if text else pd.read_excel
                # They take turns. The first turn loads code, and is left out.
                turns = [
                    [call_time(reader, path) for reader in (read, peer)]
                    for _ in range(8 if text else 2)
                ]
                seconds, theirs = np.median(turns[1:], axis=0).tolist()
                ratio = seconds / theirs
                memory = peak(read, path) / size
            against = f"`pandas.{peer.__name__}`"
            row = [f"Read {kind}", f"{size:,}", duration(seconds), f"{memory:.0f}"]
            yield [*row, f"{ratio:.1f}", against]
