import pytest
from lxml import html

from mabsolve.experiments import load_comparison, write_report
from mabsolve.experiments.storage.records import Answer, Limits, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.model import InputError
from tests.experiments.made_up import bound, entry, optimum, sat, store_of, timeout, unsat

MARKUP = '"><script>alert(1)</script>'


def report_of(store):
    write_report(store, store.with_suffix(".html"))
    return html.parse(store.with_suffix(".html")).getroot()


def rows(table):
    return [[cell.text_content() for cell in row] for row in table.iter("tr")]


def test_the_page_is_complete_self_contained_and_escaped(tmp_path):
    grid = {
        MARKUP: {"a": [sat(), sat()], MARKUP: [unsat(), Answer(Outcome.CRASH, message=MARKUP)]},
        "csp": {"a": [sat(), timeout()], MARKUP: [sat(), sat()]},
        "cop": {"a": [optimum(3), optimum(3)], MARKUP: [bound(3), bound(4)]},
    }
    store = store_of(tmp_path / "s.db", grid)
    page = report_of(store)
    assert not page.xpath("//script | //link | //*[@href]")
    assert len(page.xpath("//img")) == 6
    assert all(source.startswith("data:image/png") for source in page.xpath("//@src"))
    assert f"{MARKUP}: unsatisfiable" in page.xpath("//*[@role='alert']")[0].text_content()
    header, first, second, _ = rows(page.xpath("//table")[0])
    assert dict(zip(header, first, strict=True)).items() >= {("solved", "2.5"), ("95% interval", "1.5 to 3")}
    assert second[:2] == [MARKUP, "1"]
    by_seed = page.xpath("//h3[.='Solved by seed']/following::table")[0]
    assert rows(by_seed)[1:] == [["a", "2", "1"], [MARKUP, "1", "1"]]
    assert "<script>" not in load_comparison(store)._repr_html_()


def test_each_set_of_limits_has_its_section_even_with_nothing_to_score(tmp_path):
    store = Store(tmp_path / "s.db", create=True)
    store.add(
        [entry("p", "a", sat()), entry("q", "b", sat()), entry("p", "a", timeout(), limits=Limits(1.0))]
    )
    headings = report_of(store.path).xpath("//h2/text()")
    assert "1 instance × 1 strategy × 1 seed, at most 1 s each" in headings
    assert "0 instances × 2 strategies × 1 seed, at most 10 s each" in headings


def test_the_report_never_overwrites_the_store(tmp_path):
    store = store_of(tmp_path / "s.db", {"p": {"a": timeout()}})
    with pytest.raises(InputError, match="will not be overwritten"):
        write_report(store, store)
    assert len(Store(store).jobs()) == 1
