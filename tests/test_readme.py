import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_example_runs_as_written(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(re.search(r"```python\n(.*?)```", README, re.DOTALL)[1], names)
    assert names["result"].status == "SATISFIABLE"


def test_every_page_is_listed_and_every_link_leads_somewhere():
    links = {ROOT / link for link in re.findall(r"\]\(([^)]+)\)", README)}
    assert set((ROOT / "docs").glob("*.md")) <= links
    assert [link for link in links if not link.exists()] == []
