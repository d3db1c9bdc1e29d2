"""The machinery of the claims can fail. The claims themselves run in tests/pipeline."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import erf

from monitored_dyson import theory
from monitored_dyson.claims import verdicts
from monitored_dyson.claims.claim import Erratum, asymptotic, claim, equal, limit
from monitored_dyson.claims.outcomes import claims_of, outcome
from monitored_dyson.claims.sections import SECTIONS, schur
from monitored_dyson.pipeline.report.pages import page
from monitored_dyson.pipeline.report.summary import conclude
from monitored_dyson.pipeline.tables import write_table

H = np.array([0.02, 0.01])
SLIP = Erratum(12, "printed", "corrected")


def judged(comparison, *equations, **options):
    made = claim(*equations, route="", **options)(lambda: comparison)
    return verdicts.tables(pd.DataFrame([outcome(made, 1)]))


@pytest.mark.parametrize(
    ("comparison", "erratum", "verdict"),
    [
        (equal(1, 1), None, "holds"),
        (equal([1, 1 + 1e-8], 1), None, "FAIL"),
        (equal(np.nan, 1), None, "FAIL"),
        (limit(2, H, 1, 1 + H**2), None, "holds"),
        (asymptotic(2, H, 1, 1 + H**2), None, "asymptotic"),
        (asymptotic(2, H, 1, 1 + H), None, "FAIL"),
        (asymptotic(2, H, 1.001, 1 + H**2), None, "FAIL"),
        (asymptotic(2, H, H, H), None, "FAIL"),  # a formula against itself
        (equal(1, 1, printed=2), SLIP, "misprint"),
        (equal(1, 1), SLIP, "misprint"),
        (equal(1, 1), Erratum(12, "(a))", "(a)", typographic=True), "holds"),
        (equal(1, 1, printed=2), Erratum(12, "a", "ã", typographic=True), "misprint"),
        (equal(1, 1, printed=1), SLIP, "FAIL"),  # the printed form was right
        (equal(3, 1, printed=2), SLIP, "FAIL"),
    ],
)
def test_verdict_follows_the_outcome(comparison, erratum, verdict):
    assert judged(comparison, 12, erratum=erratum)["equations"]["verdict"][11] == verdict


def test_an_equation_without_a_claim_fails_the_build(tmp_path, monkeypatch):
    equations = judged(equal(1, 1), 54)["equations"]
    assert list(equations["verdict"][[0, 51, 53]]) == ["definition", "UNCHECKED", "holds"]
    monkeypatch.chdir(tmp_path)
    write_table(equations, ["results/tables/equations.parquet"], {})
    with pytest.raises(SystemExit, match=r"Eq. \(52\) has no claim"):
        conclude({"equations": "results/tables/equations.parquet"})


def test_every_wrong_result_has_evidence():
    with_errata = [each for section in SECTIONS for each in claims_of(section) if each.erratum]
    assert with_errata
    assert all(each.description["quantity"] for each in with_errata)


def test_a_slip_that_no_number_shows_gets_no_evidence():
    errata = judged(equal(7, 7), 12, erratum=Erratum(12, "(a))", "(a)", typographic=True))["errata"]
    assert errata[["printed", "corrected", "independent"]].isna().all(axis=None)
    assert "**Evidence" not in page("errata", errata)


def test_the_printed_series_of_eq_115_diverges():
    t, p = 0.1, np.arange(1, 20)
    up = np.exp(4 * p * t) * (1 + 1 / p) * erf(p + 1)
    down = np.exp(-4 * p * t) * (1 - 1 / p) * erf(p - 1)
    sizes = np.exp(2 * p**2 * t) * (up - down)
    assert (np.diff(sizes) > 0).all()


def test_errata_with_a_wrong_value_come_first():
    slips = [
        Erratum("above Eq. (8)", "", "", typographic=True),
        Erratum(9, "", "", typographic=True),
        Erratum(64, "", "", harmless=True),
        Erratum("below Eq. (10)", "", ""),
        Erratum(100, "", ""),
        Erratum(12, "", ""),
    ]
    claims = [claim(route="", erratum=slip)(lambda: equal(1, 1)) for slip in slips]
    errata = verdicts.tables(pd.DataFrame(outcome(each, 1) for each in claims))["errata"]
    assert errata[["kind", "where"]].to_numpy().tolist() == [
        ["wrong value in an equation", "Eq. (12)"],
        ["wrong value in an equation", "Eq. (100)"],
        ["wrong value in the text", "below Eq. (10)"],
        ["harmless", "Eq. (64)"],
        ["typographic", "above Eq. (8)"],
        ["typographic", "Eq. (9)"],
    ]
    counts = "2 equations and 1 statements in the text give a wrong result, and 3 other slips"
    assert counts in page("errata", errata)


def test_a_wrong_library_function_fails_its_claim(monkeypatch):
    assert outcome(schur.moments_for_real_order, 1)["outcome"] == "pass"
    monkeypatch.setattr(schur, "moment", lambda m, n, t: theory.moment(m, n, 1.0001 * t))
    assert outcome(schur.moments_for_real_order, 1)["outcome"] == "FAIL"


def test_claims_have_statements_and_distinct_names():
    claims = [each for section in SECTIONS for each in claims_of(section)]
    assert len({each.name for each in claims}) == len(claims)
    assert all(each.description["statement"] and each.route for each in claims)


def test_a_claim_shows_its_parts_and_the_corrections_that_it_uses():
    @claim(12, route="a first route", erratum=Erratum(12, "minus", "plus"))
    def misprinted():
        """One statement."""
        return equal(1, 1)

    @claim(13, route="a second route")
    def follows():
        """Another statement.
        Value: a drift, with the corrected
        Eq. (12).
        Also tested: the noise."""
        return equal(1, 1)

    @claim(14, route="a third route, which only mentions Eq. (12)")
    def unrelated():
        return equal(1, 1)

    outcomes = pd.DataFrame(outcome(each, 1) for each in (misprinted, follows, unrelated))
    tables = verdicts.tables(outcomes)
    _, first, second, third = page("claims", tables["claims"]).split("###")
    erratum = "[Eq. (12)](errata.md#eq-12). *Printed:* minus. *Corrected:* plus."
    assert erratum in first
    assert erratum in second
    assert erratum not in third
    assert "- **Value:** a drift, with the corrected Eq. (12).\n" in second
    assert "- **Also tested:** the noise.\n" in second
    assert tables["equations"]["statement"][12] == "Another statement."


@pytest.mark.parametrize("independent", [float("nan"), 0])
def test_a_failed_claim_is_shown_with_its_digits(independent):
    broken = claim(12, route="a route")(lambda: equal(0.375, independent))
    claims = verdicts.tables(pd.DataFrame([outcome(broken, 1)]))["claims"]
    assert f"| 0.375 | {independent} |" in page("claims", claims)
    assert "| FAIL |" in page("claims", claims)


def test_a_sections_released_columns_keep_their_places():
    released = "claim equations steps statement route approximate value independent printed stderr"
    released += " tolerance rate stated_rate outcome where printed_form corrected_form point"
    released += " printed_outcome typographic harmless section"
    row = outcome(claim(12, route="a route")(lambda: equal(1, 1)), 1)
    assert list(row)[: len(released.split())] == released.split()


def test_citations_are_read_from_docstrings():
    assert verdicts.cited_equations("propagator") == [52, 53, 54]
    assert verdicts.cited_equations("edge_moment_slope") == [105]
