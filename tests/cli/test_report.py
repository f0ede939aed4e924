from mabsolve.cli import main
from tests.experiments.made_up import sat, store_of, timeout, unsat


def test_text_html_and_csv_of_the_chosen_strategy(tmp_path, capsys):
    store = store_of(tmp_path / "s.db", {"p": {"kept": sat(), "dropped": timeout()}})
    page, table = tmp_path / "r.html", tmp_path / "r.csv"
    assert main(["report", str(store), "-o", str(page), "--csv", str(table), "-s", "kept"]) == 0
    for text in (capsys.readouterr().out, page.read_text("utf-8"), table.read_text("utf-8")):
        assert "kept" in text
        assert ">dropped<" not in text and '"dropped"' not in text and "\ndropped" not in text


def test_exit_codes(tmp_path, capsys):
    store = store_of(tmp_path / "s.db", {"p\x1b[2J": {"a": sat(), "b": unsat()}})
    assert main(["report", str(store)]) == 1
    assert r"WRONG: p\x1b[2J: unsatisfiable" in capsys.readouterr().out
    assert main(["report", str(store), "-s", "c"]) == 2
    assert "no strategy is named 'c'; it holds a, b" in capsys.readouterr().err
