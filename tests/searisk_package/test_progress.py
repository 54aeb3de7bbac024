import sys
from types import SimpleNamespace

import rich.console

from searisk.progress import progress_bars


def test_a_log_gets_a_line_for_each_stage(capsys):
    for shown in (True, False):
        with progress_bars(shown=shown) as show:
            show("Reading [b].csv", 0)
            show("Reading [b].csv", 1)
    assert capsys.readouterr() == ("", "Reading [b].csv\n")


def test_a_notebook_gets_one_output_that_is_drawn_over(monkeypatch, capsys):
    outputs, updates = [], []

    def display(picture, display_id):
        outputs.append(picture)
        return SimpleNamespace(update=updates.append)

    monkeypatch.setattr(rich.console, "_is_jupyter", lambda: True)
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    with progress_bars() as show:
        for step in range(101):
            show("Reading <b>.csv", step / 100)
    page = updates[-1]._repr_mimebundle_(None, None)["text/html"]
    assert len(outputs) == 1 and "100%" in page and "Reading &lt;b&gt;.csv" in page
    assert capsys.readouterr() == ("", "")
