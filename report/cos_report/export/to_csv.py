"""CSV in UTF-8. It is for programs, so text is exact, even where a spreadsheet would take it for a formula."""

from pathlib import Path

import polars as pl

from cos_report.export.rows import Rows, batches

_LABEL = "weather_is_generated"
_FORMULA = r"^[\s]*[=+\-@]"


def write(rows: Rows, file: Path) -> int:
    relation, written = rows.flat(), 0
    header = _labelled(relation.limit(0).pl(), rows.generated)
    looks_like_formula = pl.Series(header.columns).str.contains(_FORMULA).any()
    with file.open("wb") as stream:
        header.write_csv(stream)
        for batch in batches(relation):
            _labelled(batch, rows.generated).write_csv(
                stream, include_header=False, datetime_format="%Y-%m-%d %H:%M:%S%.f"
            )
            looks_like_formula |= any(text.str.contains(_FORMULA).any() for text in batch.select(pl.col(pl.String)))
            written += len(batch)
    if looks_like_formula:
        rows.note(
            "Some text begins with =, +, - or @, and a spreadsheet would read it as a formula. For one, use .xlsx."
        )
    return written


def _labelled(batch: pl.DataFrame, generated: list[str]) -> pl.DataFrame:
    """CSV has no other place to say so."""
    if not generated or _LABEL in batch.columns:
        return batch
    by_scenario = batch.schema.get("scenario") == pl.String
    return batch.with_columns((pl.col("scenario").is_in(generated) if by_scenario else pl.lit(True)).alias(_LABEL))
