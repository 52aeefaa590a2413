"""Centres that must not be shown as sound, though their files hold no fault."""

import json
from datetime import date, timedelta

import pytest

from portfolios.cover import balancing, results, sections, services
from portfolios.cover.engine.centre import Centre
from portfolios.cover.files.book import read_book
from tests.portfolios.cover.support import (
    DAY,
    book_file,
    bullet,
    deposit,
    flat_curve,
    imported,
    issued,
    large_loan,
    pool_of,
    started,
)
from tests.support import run_command

MILLION = 1_000_000
ISIN = "DK0000000001"


def register_at_80(day):
    flat_curve(3)
    terms = bullet(1, date(2031, 10, 1), terms_per_year=1)
    imported("bonds", {"isin": ISIN, "name": "Bullet", "currency": "DKK", "kind": "fixed"} | terms)
    imported("quotes", {"date": day, "isin": ISIN, "price": 80})


@pytest.mark.parametrize(
    ("lent", "owed"),
    [
        (bullet(1), bullet(1)),
        (bullet(1), bullet(1, price=80, terms_per_year=1)),
        (bullet(1, price=100), bullet(1, price=80)),
        ({"isin": ISIN, "price": 100}, {"isin": ISIN}),
        ({"isin": ISIN}, {"isin": ISIN, "price": 75}),
    ],
)
def test_two_prices_for_a_loan_and_its_bond_are_no_capital(db, lent, owed):
    register_at_80(DAY)
    pool = pool_of([large_loan(**lent)], [issued(**owed), deposit(MILLION)])
    test = pool["by_name"]["mandatory"]
    assert (pool["overcollateralisation"], test["state"]) == (MILLION, "breached")
    assert "the same prices as the bonds" in str(pool["by_name"]["cover"]["explanation"][1])


def test_a_price_over_par_lifts_a_loan_only_to_its_limit(db):
    flat_curve(3)
    loan = large_loan(**bullet()) | {"property_value": 130 * MILLION}
    assert pool_of([loan], [issued(**bullet(price=110))])["cover"] == 104 * MILLION


@pytest.mark.parametrize(("price", "state"), [(80, "incomplete"), (100, "passed")])
def test_loans_with_no_market_value_do_not_cover_bonds_under_par(db, price, state):
    flat_curve(3)
    test = pool_of([large_loan()], [issued(**bullet(price=price)), deposit(MILLION)])["by_name"]["cover"]
    assert (test["state"], test["capital_to_cure"]) == (state, 0 if state == "passed" else None)


@pytest.mark.parametrize(("price", "state"), [(None, "incomplete"), (80, "breached")])
def test_loans_on_the_curve_do_not_cover_bonds_that_trade_under_it(db, price, state):
    register_at_80(DAY)  # On the curve, the same payments are worth about 82.
    loan = large_loan(**bullet(1, date(2031, 10, 1), price=price))
    pool = pool_of([loan], [issued(isin=ISIN), deposit(3 * MILLION)])
    assert pool["by_name"]["mandatory"]["state"] == state


def test_an_index_linked_bond_is_owed_with_its_factor(db):
    flat_curve(3)
    terms = bullet(2.5, amortisation="serial", terms_per_year=2)
    imported("bonds", {"isin": ISIN, "name": "Index", "currency": "DKK", "kind": "index"} | terms)
    imported("quotes", {"date": DAY, "isin": ISIN, "price": 100})
    book, positions = [large_loan(debt=150 * MILLION, isin=ISIN)], [issued(isin=ISIN), deposit(MILLION)]
    cover = pool_of(book, positions)["by_name"]["cover"]
    assert (cover["state"], "no index factor" in str(cover["gaps"][0])) == ("incomplete", True)
    imported("index_factors", {"date": date(2021, 1, 1), "isin": ISIN, "factor": "1.5"})
    assert pool_of(book, positions)["overcollateralisation"] == MILLION  # 150 + 1 − 100 × 1.5


def test_a_loan_is_there_twice_though_a_spreadsheet_dropped_its_zeros(db):
    book = read_book(book_file(large_loan("0012345"), large_loan("12345"), large_loan("L3")))
    assert [fault.code for fault in book.faults] == ["loan_twice"] * 2


def test_an_old_quote_does_not_price_a_bond_by_way_of_its_loans(db):
    register_at_80(DAY - timedelta(100))
    pool = pool_of([large_loan(isin=ISIN)], [issued(isin=ISIN), deposit(10 * MILLION)])
    assert pool["state"] == "incomplete"
    assert "has no price from the last 31 days" in str(sections.incomplete_tests(pool["tests"]))


@pytest.mark.parametrize(
    ("loans", "positions", "said"),
    [
        ([], [issued(**bullet(), capital_centre="EE")], "Some positions are in EE"),
        ([large_loan("L2", **bullet())], [], "Loans that name no capital centre"),
    ],
)
def test_what_has_strayed_from_a_centre_makes_it_incomplete(owner, loans, positions, said):
    flat_curve(3)
    for name in "EH":
        services.save_centre(owner.institution, Centre(name), actor=owner)
    own = {"capital_centre": "KC E"}
    held = book_file(issued(**bullet(), **own), deposit(10 * MILLION, coupon=1, **own), *positions)
    result = results.result_of(started(owner, large_loan(**bullet(), **own), *loans, positions=held))
    [pool] = [centre["pool"] for centre in result["centres"] if centre["name"] == "E"]
    assert {test["state"] for test in pool["tests"]} == {"incomplete"}
    assert said in str(pool["tests"][0]["gaps"][0])
    assert any("not tested: EE" in str(notice) for notice in result["notices"]) == bool(positions)


def test_the_command_puts_positions_in_the_books_only_centre(db, tmp_path):
    flat_curve(3)
    (book := tmp_path / "book.csv").write_bytes(book_file(large_loan(**bullet(), capital_centre="E")).data)
    (held := tmp_path / "held.csv").write_bytes(book_file(issued(**bullet()), deposit(10 * MILLION)).data)
    flags = "--positions", held, "--format", "json", "--margin", "0,5", "--residential-weight", "35"
    [centre] = json.loads(run_command("cover", book, "--date", DAY, *flags)[0])["centres"]
    assert (centre["name"], centre["pool"]["state"], centre["pool"]["mandatory"]) == (
        "E",
        "passed",
        "2800000",
    )


def test_loans_past_the_limit_of_papers_are_one_position_and_a_long_list_is_cut(db, monkeypatch):
    flat_curve(3)
    monkeypatch.setattr(balancing, "MOST_PAPERS", 3)
    monkeypatch.setattr(sections, "_MOST_POSITIONS", 2)
    pool = pool_of([large_loan(n, **bullet(n)) for n in range(1, 7)], [deposit(MILLION)])
    assert [one["nominal"] / MILLION for one in pool["positions"]] == [100, 100, 100, 300, 1]
    assert "A run prices at most 3 different papers" in str(pool["by_name"]["rates"]["gaps"][-1])
    listed = sections.positions(pool)
    assert (listed.rows[0][3], len(listed.rows)) == (300 * MILLION, 2)
    assert "could not be priced: 1. Only the largest 2 of 5" in str(listed.caution)


def test_a_centre_with_reserves_and_no_issued_bonds_passes_nothing(db):
    flat_curve(3)
    pool = pool_of([large_loan(**bullet())], [deposit(10 * MILLION)])
    assert {test["state"] for test in pool["tests"]} == {"incomplete"}
