"""The site's strict build checks the links too. These hold for the pages as they are in the repository."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted((ROOT / "docs").glob("*.md"))


def links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    return re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", prose)


def test_the_readme_lists_every_page():
    assert set(PAGES) <= {ROOT / file for file, _ in links(ROOT / "README.md")}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, anchor in links(page):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


@pytest.mark.parametrize("name", ["architecture.md", "contributing.md"])
def test_every_file_that_is_named_exists(name):
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    paths = re.findall(r"`(\w+/[\w./]*\.(?:py|pxd|mzn|md))`", text)
    assert [
        path for path in paths if not (ROOT / path).exists() and not (ROOT / "mabsolve" / path).exists()
    ] == []
