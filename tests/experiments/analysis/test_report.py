import pytest
from lxml import html

from mabsolve.experiments import load_comparison, write_report
from mabsolve.experiments.storage.records import Answer, Limits, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.model import InputError
from tests.experiments.made_up import bound, entry, optimum, playing, run, sat, store_of, timeout, unsat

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


def test_what_each_bandit_did_by_family(tmp_path):
    def job(*runs):
        return {"bandit": playing(sat(), [MARKUP, "b"], *runs), "single": playing(sat(), "a", run(0, 1.0))}

    grid = {
        "p-1": job(run(0, 0.2, work=1), run(0, 0.4, work=2), run(1, 0.9, work=1, cut_short=True)),
        "p-2": job(run(0, 0.6, work=100), run(1, 0.5, work=300)),
        "q-1": job(run(1, 0.1, work=5)),
    }
    page = report_of(store_of(tmp_path / "s.db", grid))
    (bandit,) = page.xpath("//h3[.='What each bandit did']/following::details")
    assert rows(bandit)[2:] == [
        ["(all)", "1: b", "2", "66.7%", "0.300"],
        ["p", f"0: {MARKUP}", "3", "50.0%", "0.400"],
        ["p", "1: b", "1", "50.0%", "0.500"],
        ["q", f"0: {MARKUP}", "0", "0.0%", ""],
        ["q", "1: b", "1", "100.0%", "0.100"],
    ]
    assert not page.xpath("//script")
    comparison = load_comparison(tmp_path / "s.db")
    (tmp_path / "s.db").unlink()
    assert list(comparison.arms()[1].values()) == ["bandit", "(all)", "arm 1", 2, pytest.approx(2 / 3), 0.3]


def test_a_virtual_best_whose_members_are_hidden(tmp_path):
    grid = {
        "p": {"a": sat(), "b": timeout(), "c": timeout()},
        "q": {"a": bound(2), "b": bound(1), "c": bound(3)},
    }
    comparison = load_comparison(store_of(tmp_path / "s.db", grid)).with_virtual_best("v", ["a", "b"])
    write_report(comparison.select(strategies=["c", "v"]), tmp_path / "r.html")
    table = rows(html.parse(tmp_path / "r.html").xpath("//table")[0])
    assert [row[:2] for row in table[1:]] == [["c", "0"], ["v", "1"], ["virtual best", "1"]]


def test_pairs_are_told_apart_by_the_test_where_an_interval_excludes_zero(tmp_path):
    page = report_of(store_of(tmp_path / "s.db", {name: {"a": sat(), "b": timeout()} for name in "pqr"}))
    (table,) = page.xpath("//h3[.='Pairs']/following::table[1]")
    header, row = rows(table)
    assert header[-3:] == ["Δ solved", "95% interval", "adjusted p"]
    assert row[-5:] == ["0.250", "0.250", "3", "3 to 3", "0.250"]
    assert "told apart only by an adjusted p below 0.05" in page.text_content()
