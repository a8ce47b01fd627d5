"""What a reader finds in a PDF."""

from dataclasses import replace

import numpy as np
import pypdf
import pytest
from pdf_text import bookmarks, pages, squeezed
from toys import uniform

import harness
from harness.presenting import wording
from harness.presenting.suites import ClaimSummary
from harness.presenting.summary import summary_of
from harness.report.claim_wording import (
    what_was_found,
    what_was_refuted,
    what_was_tested,
)
from harness.report.gathering import as_claim
from harness.report.shared_text import SharedText
from harness.results.suite import Check, Evidence


@pytest.fixture(scope="module")
def report(results, tmp_path_factory):
    """A report of every kind of result, built from a record alone."""
    folder = tmp_path_factory.mktemp("report")
    harness.save(results["suite"], folder / "suite.json")
    harness.write_pdf(harness.load(folder / "suite.json"), folder / "suite.pdf")
    return folder / "suite.pdf"


def test_page_one_has_every_verdict_its_interval_and_its_limits(report, results):
    first = pages(report)[0].partition("§1top_two")[0]
    for claim in results["suite"].claims:
        assert squeezed(claim.name) in first
    assert squeezed(wording.span(results["audit"].interval)) in first
    assert first.count("✓certified") + first.count("✗") == len(results["suite"].claims)
    assert "Whatitdoesnotshow" in first


def test_each_section_has_its_command_and_the_shared_method_stands_once(report, results):
    text = "".join(pages(report))
    assert text.count("Howtheverdictswerereached") == 1
    assert text.count(squeezed("A search's verdict rests on").replace("'", "’")) == 1
    for claim in results["suite"].claims:
        assert squeezed(claim.command) in text
    assert "notClopper–Pearson" in text
    assert "Whytherunsdiffered" in text


def test_figures_are_vector_graphics_with_real_text(report):
    assert not any(page.images for page in pypdf.PdfReader(report).pages)
    assert "shareofruns" in "".join(pages(report))


def test_users_text_stays_text(tmp_path):
    names = [
        '#panic("x") *b* _i_ `c` @ref <tag> \\ // /* ]',
        r"$\frac{a$ costs $5 & 100% ~--",
        "Größe (µg/л) “q”",
        "w" * 300,
    ]

    def choose(sample, rng):
        return {names[0], names[1 + (sample[0] < 0.5)]}

    audits = [harness.audit(choose, uniform, pairs=40, seed=0, name=name) for name in names]
    audits.append(harness.audit(choose, uniform, pairs=1, name="a\0b\nc\udcff\u202e"))
    harness.write_pdf(audits, tmp_path / "names.pdf")
    text = "".join(pages(tmp_path / "names.pdf"))
    for name in [*names, r"a\x00b\nc\udcff\u202e"]:
        assert squeezed(name) in text
        assert any(squeezed(name) in squeezed(title) for title in bookmarks(tmp_path / "names.pdf"))


def test_an_approximate_or_blocked_audit_says_so_on_page_one(tmp_path):
    result = harness.audit(lambda sample, rng: 1, lambda n, rng: 0, pairs=40, same=np.isclose)
    harness.write_pdf(result, tmp_path / "blocked.pdf")
    assert "inconclusive(approximate,constant-sample)" in pages(tmp_path / "blocked.pdf")[0]


@pytest.mark.parametrize("result", [[], None, "record.json", [1]], ids=repr)
def test_only_results_can_be_reported(result, tmp_path):
    with pytest.raises(harness.InputError, match="must be a result"):
        harness.write_pdf(result, tmp_path / "none.pdf")


def test_a_refutation_names_its_target_and_not_the_finding_beside_it(report, results):
    assert "✗replicabilityrefuted" in pages(report)[0]
    assert "✗refuted" not in "".join(pages(report))
    wrong = harness.audit(len, lambda n, rng: rng.random(n), n=3, valid=lambda _: False, seed=0)
    assert what_was_refuted(as_claim(wrong)) == "correctness"
    assert (
        ClaimSummary(as_claim(wrong)).key_figure()
        == "right 0% to 0.37% (≥ 90%) in the worst of 2 tests"
    )
    assert what_was_refuted(as_claim(results["sequential"])) == ""


def test_a_refuted_claim_is_worded_as_what_was_found(report, results):
    text = "".join(pages(report))
    assert results["audit"].verdict == "refuted"
    assert squeezed("top_two does not replicate at n = 4") in pages(report)[0]
    assert squeezed("no n up to 64 was found at which top_two replicates") in pages(report)[0]
    assert squeezed(summary_of(results["audit"]).subject()) not in text


def test_an_authors_statement_gives_way_to_the_finding_and_is_still_quoted(results):
    claim = replace(as_claim(results["audit"]), statement="Our panel is stable")
    assert what_was_found(claim).startswith("top_two does not replicate")
    assert what_was_tested(claim) == "Our panel is stable"

    by_default = replace(claim, statement="top_two replicates (n = 4, ρ = 0.1)")
    assert what_was_tested(by_default) == ""

    held = replace(as_claim(results["sequential"]), statement="The poll is stable")
    assert (what_was_found(held), what_was_tested(held)) == ("The poll is stable", "")


def test_a_finding_names_what_failed_where_the_audits_did_not(results):
    evidence = Evidence(results=(results["sequential"],), checks=(Check("It is 1", "2", False),))
    claim = replace(
        as_claim(results["sequential"]), verdict=harness.Verdict.REFUTED, evidence=evidence
    )
    assert what_was_found(claim).endswith("and 1 of 1 exact check failed")

    mixed = Evidence(results=(results["audit"], results["sequential"]))
    found = what_was_found(replace(claim, evidence=mixed))
    assert found == "Of 2 tests, 1 missed the target, 1 met the target"


def test_a_long_report_opens_with_what_would_mislead(results, tmp_path):
    def chosen(rows):
        return set(np.flatnonzero(rows.mean(axis=0) > 9).tolist())

    audit = harness.audit(chosen, np.random.default_rng(0).random((50, 2)), pairs=40, seed=0)
    [empty] = (finding for finding in audit.findings if finding.code == "empty-selection")
    claim = as_claim(results["probability"])
    others = [replace(claim, evidence=Evidence(checks=(Check("So", "1", True),)))] * 6
    harness.write_pdf(replace(results["suite"], claims=(*others, as_claim(audit))), tmp_path / "a")
    for words in (
        summary_of(audit).answers()[0],
        "by selecting NOTHING",
        "pass n=50",
        empty.message,
    ):
        assert squeezed(words) in pages(tmp_path / "a")[0].partition("Whatthisshows")[0]


def test_a_shared_method_is_stated_once():
    shared = SharedText()
    setting = "The data are " + "very " * 20 + "real. They are also old."
    assert shared.once(f"{setting} Short.", 1) == [f"{setting} Short."]
    assert shared.once(f"New. {setting} So is this.", 4) == [f"New. {setting} So is this."]
    assert shared.once(f"{setting} New here.", 2) == ["As in § 1. New here."]
    assert shared.once(f"Short. Other.\n\n{setting}", 3) == ["Short. Other. The rest is as in § 1."]
