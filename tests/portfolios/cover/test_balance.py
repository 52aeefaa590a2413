"""A centre's tests, against Nykredit's table 13, hand calculations and QuantLib."""

import math
import statistics
from datetime import date, timedelta
from decimal import Decimal

import pytest
import QuantLib as ql

from bonds.figures.services import figures_on
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.option_quotes import VolatilityQuote, shifted_quote
from bonds.services import register
from core.intake.services import import_file
from core.parameters.dated import ParameterValues
from portfolios.cover.engine import risks, shocks, verdict
from portfolios.cover.engine.book import Paper
from portfolios.cover.engine.centre import Centre
from portfolios.cover.engine.loans import Basis
from portfolios.cover.engine.pool import LoanTotals, Pool
from portfolios.cover.engine.positions import Held, Position, Role, Swap, Valued
from portfolios.cover.engine.swaps import value_swap
from tests.portfolios.cover.support import (
    DAY,
    bullet,
    deposit,
    flat_curve,
    imported,
    issued,
    large_loan,
    pool_of,
)
from tests.support import EXAMPLES

MILLION = 1_000_000
NYKREDIT_DAY = date(2009, 9, 1)


def held(role, nominal, currency="DKK", **losses):
    values = {shock.name: 100 - losses.get(shock.name, 0) * 100 / nominal for shock in shocks.ALL}
    position = Position("", role, Decimal(nominal), Paper(currency=currency))
    return Held(position, Valued(100.0, {shocks.BASE: 100.0} | values), 1.0)


@pytest.mark.parametrize(("issuer", "mandatory", "excess"), [("mortgage", 4, 23), ("commercial", 0, 5)])
def test_table_13(issuer, mandatory, excess):
    def with_capital(kroner):
        own = [held(Role.LOANS, 100 * MILLION, up_1=500_000), held(Role.ISSUED_BOND, 100 * MILLION)]
        own += [held(Role.CENTRAL_BANK_DEPOSIT, kroner)] if kroner else []
        loans = LoanTotals(eligible=100 * MILLION, residential_nominal=100 * MILLION)
        found = verdict.tested(Pool(Centre("", issuer), loans, own, Basis(NYKREDIT_DAY, ParameterValues())))
        return found, next(test for test in found["tests"] if test["test"] == "rates")

    needed = (mandatory + excess) * MILLION
    assert (with_capital(0)[1]["risk"], with_capital(0)[1]["capital_to_cure"]) == (500_000, needed)
    assert with_capital(needed - 1000)[1]["capital_to_cure"] == 1000
    pool, test = with_capital(needed)
    assert (pool["mandatory"], pool["excess"]) == (mandatory * MILLION, excess * MILLION)
    assert (test["state"], test["limit"], test["headroom"]) == ("passed", 500_000, 0)


@pytest.mark.parametrize(
    ("currency", "shock", "total"), [("EUR", "down_1", 650), ("EUR", "up_1", 800), ("SEK", "down_1", 800)]
)
def test_only_kroner_and_euro_offset_and_only_in_opposite_shocks(currency, shock, total):
    both = [held(Role.LOANS, MILLION, up_1=500), held(Role.LOANS, MILLION, currency, **{shock: 300})]
    assert risks.largest_loss(both, shocks.SMALL, offset=True).amount == pytest.approx(total)


def by_hand(flows, short=0.0, long=0.0, day=DAY, rate=0.03, spread=0.0):
    """The present value on a flat curve of `rate` a year, shocked by so many points."""
    total = 0.0
    for paid_on, amount in flows:
        years = (paid_on - day).days / 365
        points = short + (long - short) * min(max((years - 0.25) / 9.75, 0), 1)
        total += amount * math.exp(-(math.log(1 + rate) + spread + points / 100) * years)
    return total


BULLET = [(date(year, 10, 1), 4 * MILLION + 100 * MILLION * (year == 2033)) for year in range(2021, 2034)]
HAND_SHOCKS = {
    **{
        f"{way}_{size:g}": (sign * size,) * 2
        for way, sign in (("up", 1), ("down", -1))
        for size in (1, 2.5, 3)
    },
    **{"flatter": (1, -1), "steeper": (-1, 1), "volatility_up": (0, 0), "volatility_down": (0, 0)},
}


@pytest.mark.parametrize("day", [DAY, date(2021, 9, 30)], ids=["mid-term", "the day before a coupon"])
def test_one_unhedged_bullet_equals_a_hand_calculation_in_each_shock(db, day):
    flat_curve(3)
    pool = pool_of(
        [large_loan(**bullet(maturity=date(2033, 10, 1)))], [deposit(MILLION), issued(0, **bullet())], day
    )
    base, [loans, *_] = by_hand(BULLET, day=day), pool["positions"]
    changes = {name: by_hand(BULLET, *points, day=day) - base for name, points in HAND_SHOCKS.items()}
    assert float(loans["present_value"]) == pytest.approx(base, abs=1)
    assert {name: float(change) for name, change in loans["changes"].items()} == pytest.approx(changes, abs=1)
    tests = pool["by_name"]
    assert [float(tests[name]["risk"]) for name in ("rates", "severe_rates", "volatility")] == pytest.approx(
        [-changes["up_1"], -changes["up_2.5"], 0], abs=1
    )
    assert str(tests["severe_rates"]["worst_shock"]) == "Rates up by 2.5 (DKK)"
    # With no bonds, the overcollateralisation is the loan's clean value and 1 million. 4 are mandatory.
    excess = loans["price"] * MILLION - 3 * MILLION
    limit = pytest.approx(40_000 + 0.02 * excess, abs=1)
    assert (float(tests["rates"]["limit"]), tests["rates"]["state"]) == (limit, "breached")
    assert (tests["interest"]["risk"], tests["interest"]["limit"]) == (0, 4 * MILLION)


def test_a_price_sets_the_spread_and_the_spread_stays_in_the_shocks(db):
    flat_curve(3)
    settles = date(2021, 3, 3)
    accrued = 4 * (settles - date(2020, 10, 1)).days / 365
    price = round(by_hand(BULLET, day=settles, spread=0.005) / MILLION - accrued, 6)
    pool = pool_of([large_loan(**bullet(maturity=date(2033, 10, 1), price=price))], [deposit(MILLION)])
    [loans, _] = pool["positions"]
    assert loans["spread_bp"] == pytest.approx(50, abs=1e-3)
    expected = by_hand(BULLET, 1, 1, spread=0.005) - by_hand(BULLET, spread=0.005)
    assert float(loans["changes"]["up_1"]) == pytest.approx(expected, abs=2)


def test_a_drawn_repayment_and_a_bond_that_matures_tomorrow_are_still_owed_at_a_quarters_end(db):
    day = date(2021, 3, 31)
    flat_curve(3)
    serial = bullet(maturity=date(2022, 1, 1), amortisation="serial", terms_per_year=4)
    pool = pool_of([large_loan(**serial)], [issued(**bullet(2, date(2021, 4, 1)))], day)
    terms = (date(2021, 4, 1), date(2021, 7, 1), date(2021, 10, 1), date(2022, 1, 1))
    flows = [(term, 25 * MILLION + (4 - paid) * 250_000) for paid, term in enumerate(terms)]
    expected = [by_hand(flows, day=day), -by_hand([(terms[0], 102 * MILLION)], day=day)]
    assert [float(one["present_value"]) for one in pool["positions"]] == pytest.approx(expected, abs=1)
    assert (pool["by_name"]["interest"]["risk"], pool["by_name"]["interest"]["limit"]) == (
        2 * MILLION,
        2_500_000,
    )


@pytest.fixture
def market(db):
    """Nykredit's seven callables, and a capped floater, in the made-up market of their day."""
    for kind in ("bonds", "quotes"):
        import_file(kind, EXAMPLES / "nykredit-2009" / f"{kind}.csv")
    for kind in ("swaps", "volatilities"):
        import_file(kind, EXAMPLES / "made-up-2009" / f"{kind}.csv")
    floater = {"isin": "DK0000000001", "name": "Capped", "currency": "DKK", "kind": "floater", "cap": 5}
    floater |= bullet(3, date(2012, 10, 1), terms_per_year=4, reference="CIBOR6M", opens=date(2009, 4, 1))
    imported("bonds", floater)
    imported("quotes", {"date": NYKREDIT_DAY, "isin": floater["isin"], "price": 99})
    return register.positions(NYKREDIT_DAY)


@pytest.mark.parametrize("principle", ["general", "specific"])
def test_a_match_funded_centre_has_no_risk_in_any_shock(market, principle):
    isins = [position.terms.isin for position in market]
    loans = [large_loan(f"{isin}-{n}", 50 * MILLION, isin=isin) for isin in isins for n in range(2)]
    positions = [*(issued(isin=isin) for isin in isins), deposit(40 * MILLION, coupon=1)]
    pool = pool_of(loans, positions, NYKREDIT_DAY, principle=principle)
    for shock in shocks.ALL:
        changes = [one["changes"][shock.name] for one in pool["positions"]]
        assert sum(changes) == 0
        assert all(changes[:-1])  # each loan and bond does move
    assert {test["state"] for test in pool["tests"]} == {"passed"}
    assert (pool["by_name"]["rates"]["risk"], pool["overcollateralisation"]) == (0, 40 * MILLION)


def test_callable_loans_funded_by_a_bullet_lose_when_volatility_rises(market):
    series = next(one for one in market if one.terms.callable and one.terms.coupon_pct == 5)
    loans, positions = [large_loan(isin=series.terms.isin)], [issued(**bullet(maturity=date(2016, 10, 1)))]
    general = pool_of(loans, positions, NYKREDIT_DAY)
    lent, owed = (one["changes"] for one in general["positions"])
    assert str(general["by_name"]["volatility"]["worst_shock"]) == "Volatility up (DKK)"
    assert lent["volatility_up"] < 0 < lent["volatility_down"] < lent["down_1"] < -lent["up_1"]
    own = figures_on(NYKREDIT_DAY, [series])[series.terms.isin]
    assert general["positions"][0]["spread_bp"] == pytest.approx(own.oas_bp)
    assert float(lent["down_1"] - lent["up_1"]) / 2 / MILLION == pytest.approx(own.oabpv, rel=0.15)

    specific = pool_of(loans, positions, NYKREDIT_DAY, principle="specific")["by_name"]
    losses = [-lent[f"{way}_3"] / 3 - owed[f"{way}_1"] for way in ("up", "down")]
    losses += [-lent[twist] - owed[twist] for twist in ("flatter", "steeper")]
    assert specific["rates"]["risk"] == pytest.approx(max(losses), abs=2)
    test = specific["callable_loans"]
    assert (test["state"], test["risk"], test["capital_to_cure"]) == ("breached", 100 * MILLION, None)


def test_black_volatility_moves_a_point_and_normal_a_per_cent_of_the_forward():
    curve = ZeroCurve.from_yearly_rates([1], [0.04])
    black, normal = (
        VolatilityQuote("swaption", 2, 5, 0.2, "black"),
        VolatilityQuote("swaption", 2, 5, 0.008, "normal", 0.07),
    )
    assert shifted_quote(black, curve, -1).volatility == pytest.approx(0.19)
    assert shifted_quote(normal, curve, 1).volatility == pytest.approx(0.0084)


@pytest.mark.parametrize("start", [date(2019, 6, 15), date(2022, 2, 1)], ids=["running", "forward"])
def test_a_swap_agrees_with_quantlib(start):
    def at(day):
        return ql.Date(day.day, day.month, day.year)

    def schedule(months):
        how = ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False
        return ql.Schedule(at(start), ql.Date(15, 6, 2029), ql.Period(months, ql.Months), *how)

    swap = Swap("DKK", Decimal("2.5"), date(2029, 6, 15), start, 2, Decimal("1.45"), Decimal("0.25"))
    values = value_swap(swap, ZeroCurve.flat(0.03), DAY).values
    with ql.SavedSettings():
        ql.Settings.instance().evaluationDate = at(DAY)
        for name, rate in ((shocks.BASE, 0.03), ("up_1", 0.04), ("down_2.5", 0.005)):
            curve = ql.YieldTermStructureHandle(ql.FlatForward(at(DAY), rate, ql.Actual365Fixed()))
            how = ql.NullCalendar(), ql.Unadjusted, False, ql.Actual360(), curve
            index = ql.IborIndex("cover", ql.Period(6, ql.Months), 0, ql.DKKCurrency(), *how)
            index.addFixing(ql.Date(15, 12, 2020), 0.012)
            fixed = schedule(12), 0.025, ql.Thirty360(ql.Thirty360.European)
            peer = ql.VanillaSwap(ql.Swap.Receiver, 100, *fixed, schedule(6), index, 0.0025, ql.Actual360())
            peer.setPricingEngine(ql.DiscountingSwapEngine(curve))
            assert values[name] == pytest.approx(peer.NPV(), abs=1e-8)


def test_a_payer_swap_hedges_a_fixed_loan(db):
    flat_curve(3)
    loans, terms = [large_loan(**bullet(3))], {"coupon": 3, "maturity": date(2026, 10, 1)}
    bare, hedged = (
        pool_of(loans, [deposit(MILLION), *more])["by_name"]["rates"]["risk"]
        for more in ([], [deposit(100 * MILLION, "payer_swap", **terms)])
    )
    # What is left is the floating period that is already fixed: 101 million for a month, times 1 %.
    assert (bare > 4.5 * MILLION, float(hedged)) == (True, pytest.approx(86_000, rel=0.02))


def test_a_position_that_cannot_be_priced_makes_the_test_incomplete_and_never_passed(db):
    matched = [large_loan(**bullet(price=100))], [issued(**bullet(price=100)), deposit(10 * MILLION)]
    tests = pool_of(*matched)["by_name"]
    assert [tests[name]["state"] for name in ("cover", "rates", "present_value")] == [
        "passed",
        *["incomplete"] * 2,
    ]
    assert "There is no DKK zero curve" in str(tests["rates"]["gaps"][0])
    flat_curve(3)
    assert pool_of(*matched)["by_name"]["rates"]["state"] == "passed"
    for loans, positions, said in (
        ([large_loan("L2")], [], "Its payments are not known."),
        ([large_loan("L2", **bullet(rate_type="F5"))], [], "Its payments are not known."),
        ([large_loan("L2", valued_on=None)], [], "Loans that are left out for faults in their rows: 1."),
        ([large_loan("L2", funding="ro", **bullet())], [], "Loans whose funding is not the centre's"),
        ([], [issued(isin="DK0009279887")], "DK0009279887 is not registered."),
        ([], [issued(**bullet(currency="SEK", price=100))], "There is no exchange rate for SEK"),
        (
            [],
            [deposit(MILLION, "option", maturity=date(2023, 1, 1))],
            "There is no model for hedging options.",
        ),
    ):
        test = pool_of(matched[0] + loans, matched[1] + positions)["by_name"]["rates"]
        assert test["state"] == "incomplete"
        assert said in str(test["gaps"][0])


def figures_of(pool, *names):
    return [tuple(pool["by_name"][n][key] for key in ("risk", "limit", "capital_to_cure")) for n in names]


def test_the_tests_of_cover_by_hand(db):
    day, terms = date(2022, 7, 8), bullet(price=90)
    flat_curve(3)
    loans = [
        large_loan(**terms),
        large_loan("office", **terms, property_type="kontor") | {"property_value": 10**8},
    ]
    positions = [issued(200 * MILLION, **terms), deposit(8 * MILLION), deposit(32 * MILLION, "bankindskud")]
    pool = pool_of(loans, positions, day)
    # Of the office's 90 million, 60 are eligible. Claims on banks count up to 15 % of 200 million.
    assert figures_of(pool, "cover", "mandatory", "supplementary_collateral") == [
        (180 * MILLION, 188 * MILLION, 0),
        (12 * MILLION, 8 * MILLION, 4 * MILLION),
        (30 * MILLION, 38 * MILLION, 0),
    ]
    assert figures_of(pool, "credit_institutions", "safe_reserves", "nominal_cover", "liquidity_buffer") == [
        (32 * MILLION, 30 * MILLION, 2 * MILLION),
        (24 * MILLION, 8 * MILLION, 40 * MILLION),
        (204 * MILLION, 204_666_667, 0),
        (0, 8 * MILLION, 0),
    ]
    sdro = pool_of(loans, positions, day - timedelta(1), bond_type="sdro")
    assert (sdro["junior_bonds"], sdro["by_name"]["credit_institutions"]["limit"]) == (22 * MILLION, 0)
    assert not {"nominal_cover", "liquidity_buffer"} & sdro["by_name"].keys()


def test_a_bond_that_falls_due_before_its_loans_needs_liquidity(db):
    day = date(2022, 8, 1)
    flat_curve(3)
    loans = [large_loan(**bullet(4, date(2027, 10, 1)))]
    positions = [issued(**bullet(2, date(2023, 1, 1))), deposit(10 * MILLION)]
    pool = pool_of(loans, positions, day, principle="specific", capital_base=Decimal(200 * MILLION))
    # 4 million come in each October, and 102 million go out on 1 January 2023. Year 4 begins with 90 owed.
    assert figures_of(pool, "liquidity_buffer", "deficit_short", "deficit_medium", "deficit_long") == [
        (98 * MILLION, 10 * MILLION, 88 * MILLION),
        (88 * MILLION, 50 * MILLION, 152 * MILLION),
        (80 * MILLION, 100 * MILLION, 0),
        (0, 200 * MILLION, 0),
    ]
    assert str(pool["by_name"]["liquidity_buffer"]["worst_shock"]) == "1 January 2023"


def test_currency_risk_by_hand(db):
    flat_curve(3)
    rates = {"EUR": 745, "SEK": 70, "USD": 600, "PLN": 160}
    imported("rates", *({"date": DAY, "series": f"FX_{name}", "value": rate} for name, rate in rates.items()))
    matched = [large_loan(**bullet(price=100))], [issued(**bullet(price=100))]
    foreign = [deposit(20 * MILLION, currency=name) for name in rates]
    general = pool_of(matched[0], matched[1] + foreign)
    # 149, 14, 120 and 32 million kroner, which are also the whole overcollateralisation.
    assert [found[:2] for found in figures_of(general, "euro", "currencies")] == [
        (14_900_000, 31_500_000),
        (1_400_000 + 60 * MILLION + 3_200_000, 3_150_000),
    ]
    bank = pool_of(matched[0], matched[1] + foreign, issuer_type="commercial")
    assert figures_of(bank, "currencies") == [(79_500_000, 31_500_000, 480 * MILLION)]

    def specific():
        return pool_of(matched[0], [*matched[1], foreign[0], foreign[3]], principle="specific")["by_name"]

    assert (specific()["value_at_risk"]["state"], specific()["other_currencies"]["headroom"]) == (
        "incomplete",
        -2 * MILLION,
    )
    history = [Decimal(745) + Decimal(n % 7) / 10 for n in range(91, -1, -1)]
    days = (DAY - timedelta(n) for n in range(91, -1, -1))
    imported(
        "rates",
        *({"date": day, "series": "FX_EUR", "value": rate} for day, rate in zip(days, history, strict=True)),
    )
    deviation = statistics.stdev(float(history[n + 1] / history[n] - 1) for n in range(91))
    expected = 149 * MILLION * deviation * statistics.NormalDist().inv_cdf(0.99) * math.sqrt(10)
    assert float(specific()["value_at_risk"]["risk"]) == pytest.approx(expected, abs=1)


def test_a_mortgage_banks_reserves_have_their_own_limit_unless_they_hedge(db):
    flat_curve(3)
    loans, bonds = [large_loan(**bullet(price=100))], issued(**bullet(price=100))
    reserve = deposit(100 * MILLION, "statsobligation", coupon=4, maturity=date(2033, 10, 1))
    loss = round(by_hand(BULLET) - by_hand(BULLET, 1, 1))
    own = pool_of(loans, [bonds, reserve], capital_base=Decimal(100 * MILLION))
    assert [found[:2] for found in figures_of(own, "own_securities")] == [(loss, 8 * MILLION)]
    assert own["by_name"]["rates"]["risk"] == 0
    assert pool_of(loans, [bonds, reserve | {"hedges": "ja"}])["by_name"]["rates"]["risk"] == loss
    assert pool_of(loans, [bonds, reserve], issuer_type="commercial")["by_name"]["rates"]["risk"] == loss
