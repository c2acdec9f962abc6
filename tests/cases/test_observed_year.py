"""Northwest China on observed series, from the command line to the published views. The benchmarks run its year."""

import subprocess
import sys
from pathlib import Path

from cos_etl.case.load import load_case
from cos_sql.store.reader import open_results

CASE = Path(__file__).parent / "nwcg-observed"


def test_the_first_quarter_runs_with_no_audit_finding_and_no_shortfall(shared_data, tmp_path):
    command = [sys.executable, "-m", "cosf", "run", str(CASE), "--workers", "2", "--out", str(tmp_path)]
    command += ["--months", "1-3"]
    finished = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    with open_results(tmp_path) as database:
        assert database.sql("FROM audit_findings").fetchall() == []
        assert database.sql("FROM shortfalls").fetchall() == []
        assert database.sql("SELECT count(*), count(DISTINCT time) FROM unit_hourly").fetchall()[0] == (
            396 * 2160,
            2160,
        )
        statistics = len(load_case(CASE).tables["statistics"].filter(period="2015Q1"))
        assert statistics
        assert database.sql("SELECT count(simulated) FROM validation").fetchall()[0] == (statistics,)
        assert "generated" not in database.sql("SELECT weather_source FROM summary").fetchall()[0][0]
