"""Parquet, with the facts about the rows as its metadata."""

from pathlib import Path

import pyarrow.parquet as pq

from cos_report.export.rows import Rows

_GROUP_ROWS = 250_000


def write(rows: Rows, file: Path) -> int:
    reader, written = rows.relation.to_arrow_reader(_GROUP_ROWS), 0
    with pq.ParquetWriter(file, reader.schema.with_metadata(rows.about), compression="zstd") as writer:
        for batch in reader:
            writer.write_batch(batch)
            written += len(batch)
    return written
