"""A write that finds no room names its file, whichever library makes it."""

from pathlib import Path

import polars as pl
import pytest

from cos_solver.files import replacing

FULL = Path("/dev/full")
FRAME = pl.DataFrame({"a": range(10_000)})


@pytest.mark.skipif(not FULL.exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("write", [lambda file: file.write(b"x"), FRAME.write_csv, FRAME.write_parquet])
def test_the_file_is_named(tmp_path, write):
    target = tmp_path / "result"
    with pytest.raises(OSError, match="No space left") as caught, replacing(target), FULL.open("wb") as file:
        write(file)
    assert caught.value.filename == str(target)
    assert not list(tmp_path.iterdir())
