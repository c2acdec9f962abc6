"""The manual's notebooks run in a real kernel, and show what their words say."""

import nbformat
import pytest
from nbclient import NotebookClient

import cosf
from tests.support.manual import DOCS
from tests.support.processes import PATIENCE_S


def executed(name, folder):
    notebook = nbformat.read(DOCS / "notebooks" / f"{name}.ipynb", 4)
    client = NotebookClient(notebook, timeout=PATIENCE_S, resources={"metadata": {"path": folder}})
    client.execute()
    assert "text/html" in notebook.cells[-1].outputs[-1].data
    (out,) = folder.glob("*-out")
    return cosf.open_results(out)


def test_a_first_case(tmp_path):
    base, flexible = executed("first-case", tmp_path).view("summary").sort("scenario")["curtailed_mwh"]
    assert base > 2 * flexible > 0


def test_a_backcast(tmp_path):
    scores = executed("backcast", tmp_path).view("backcast_scores").filter(model="simulated").sort("scenario")
    without_rule, with_rule = scores["total_error"]
    assert without_rule < -0.5
    assert with_rule == pytest.approx(0, abs=0.05)


def test_what_would_fix_it(tmp_path):
    best = executed("what-would-fix-it", tmp_path).view("remedies").filter(rank=1).row(0, named=True)
    assert (best["kind"], best["net_cost_per_mwh"] < 0) == ("tie", True)
