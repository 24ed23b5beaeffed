"""Delimited text to a grid of strings, one grid row for each row that a spreadsheet would show."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import re
from collections import Counter

import numpy as np
import polars as pl

from epibrief.core.errors import EpibriefError
from epibrief.data import limits
from epibrief.data.notes import Reading
from epibrief.data.spellings import looks_like_date

_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}


def read_delimited(data: bytes, rows: int, reading: Reading) -> tuple[pl.DataFrame, list[int]]:
    """The grid, and how many fields each of its first rows had."""
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x00\x1a")
    if b"\x00" in data:
        raise EpibriefError(f"'{reading.name}' is not a table of text. Save it as CSV or Excel.")
    declared = re.match(rb'"?sep=([^\w\n"\x80-\xff])"?[^\w\n]*\n', data, re.IGNORECASE)
    if declared:
        data = data[declared.end() :]
    separator = declared[1].decode() if declared else _find_separator(_head(data))
    reading.facts["separator"] = _NAMES.get(separator, "space" if separator == " " else "none")
    if separator == " ":
        data, separator = re.sub(rb" +", b"\t", re.sub(rb"(?m)^ +", b"", data)), "\t"
    if not _quotes_are_regular(data, separator):
        data = _requote(data, separator)
    widths = [len(record) for record in _records(_head(data), separator)]
    width = max(widths, default=1)
    limits.check_shape(rows - 1, width)
    try:
        grid = pl.read_csv(
            data,
            separator=separator,
            has_header=False,
            # One column more than any row so far, to catch later rows with too many fields.
            schema={f"c{i}": pl.String for i in range(width + 1)},
            missing_columns="insert",
            truncate_ragged_lines=True,
            raise_if_empty=False,
        )
    except pl.exceptions.PolarsError:
        raise EpibriefError(
            f"'{reading.name}' is not a well-formed table. Open it in a spreadsheet and save it "
            "again as CSV."
        ) from None
    return grid, widths


def _head(data: bytes) -> str:
    """Enough of the start to hold the header and some rows."""
    size = 1 << 16 if data.count(b"\n", 0, 1 << 16) > limits.HEAD_ROWS else 1 << 20
    return data[:size].decode(errors="ignore")


def _records(head: str, separator: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(head), delimiter=separator, skipinitialspace=True)
    records: list[list[str]] = []
    with contextlib.suppress(csv.Error):  # an endless field: the rows before it are enough
        records.extend(itertools.islice(rows, 2 * limits.HEAD_ROWS))
    return records


def _find_separator(head: str) -> str:
    def regular_rows(separator: str) -> int:
        widths = Counter(len(r) for r in _records(head, separator) if len(r) > 1)
        return max(widths.values(), default=0)

    lines = [
        line for line in head.split("\n", limits.HEAD_ROWS)[: limits.HEAD_ROWS] if line.strip()
    ]
    scores = {separator: regular_rows(separator) for separator in _NAMES}
    # Commas also stand in decimals and dates, so the others win a near tie.
    best = max(scores, key=lambda s: scores[s] * (0.8 if s == "," else 1))
    whole_dates = sum(looks_like_date(line) for line in lines)
    grouped = sum(bool(re.fullmatch(r"\s*\d{1,3}(,\d{3})*\s*", line)) for line in lines)
    all_split = all("," in line for line in lines)
    if whole_dates > scores[best] / 2 and whole_dates > len(lines) / 2:
        return "\x1f"
    if grouped >= len(lines) - 1 > 0 and not all_split and "," not in lines[0]:
        return "\x1f"
    if not scores[best] and len(lines) > 1 and len({len(line.split()) for line in lines}) == 1:
        return " " if len(lines[0].split()) > 1 else "\x1f"
    return best if scores[best] else "\x1f"


def _quotes_are_regular(data: bytes, separator: str) -> bool:
    """Whether quotes only enclose whole fields, which the fast parser takes for granted."""
    if b'"' not in data:
        return True
    edge = np.zeros(256, bool)
    edge[[ord(separator), ord("\n"), ord('"')]] = True
    text, seen, step = np.frombuffer(data, np.uint8), 0, 1 << 24
    for start in range(0, len(text), step):
        quotes = np.flatnonzero(text[start : start + step] == ord('"')) + start
        outside = np.concatenate([quotes[seen % 2 :: 2] - 1, quotes[1 - seen % 2 :: 2] + 1])
        if not edge[text[outside.clip(0, len(text) - 1)]].all():
            return False
        seen += len(quotes)
    return seen % 2 == 0


def _requote(data: bytes, separator: str) -> bytes:
    """Rewrite stray quotes as a spreadsheet reads them, unless one would swallow other rows."""
    lines = io.StringIO(data.decode()).readlines()
    out = io.StringIO()
    writer = csv.writer(out, delimiter=separator, lineterminator="\n")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    row = line = 0
    try:
        for record in reader:
            if any("\n" in cell for cell in record):
                own = lines[line : reader.line_num]
                list(csv.reader(own, delimiter=separator, skipinitialspace=True, strict=True))
            writer.writerow(record)
            row, line = row + 1, reader.line_num
    except csv.Error:
        raise EpibriefError(
            f'Row {row + 1} opens a quotation mark (") that is never properly closed, so the rows '
            "after it cannot be told apart. Remove or close it."
        ) from None
    return out.getvalue().encode()
