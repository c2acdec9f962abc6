"""What a run works on when it is told nothing."""

from pathlib import Path

DEFAULT_CASE = "nwcg-2015"
DEFAULT_OUT = Path("cosf-out")
