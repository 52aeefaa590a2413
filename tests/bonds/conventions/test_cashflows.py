from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest
from dateutil.relativedelta import relativedelta

from bonds.conventions.cashflows import Purchase, cash_flow, cash_flows
from bonds.conventions.drawings import drawing
from bonds.conventions.repayments import PublishedFlow
from bonds.conventions.schedule import drawing_date, settlement_date
from bonds.conventions.terms import Amortisation, Kind
from core.errors import InputError, Problem
from tests.bonds.support import loan_cohorts, terms

OPENING = {"opens": date(2008, 9, 1), "closes": date(2011, 8, 31)}


@pytest.mark.parametrize(
    ("traded", "settled"),
    [
        (date(2014, 10, 3), date(2014, 10, 8)),
        (date(2014, 10, 6), date(2014, 10, 8)),
        (date(2025, 12, 22), date(2025, 12, 29)),
    ],
)
def test_settlement_is_three_trading_days_and_later_two(traded, settled):
    assert settlement_date(traded) == settled


@pytest.mark.parametrize(
    ("term", "published"),
    [
        (date(2009, 10, 1), date(2009, 8, 21)),
        (date(2012, 4, 1), date(2012, 2, 24)),
        (date(2023, 1, 1), date(2022, 11, 18)),
        pytest.param(date(2009, 7, 1), date(2009, 5, 20), id="Ascension and the Friday after are closed"),
    ],
)
def test_the_drawing_is_published_on_the_friday_between_the_18th_and_24th(term, published):
    assert drawing_date(term) == published


@pytest.mark.parametrize(
    ("traded", "first_term", "repayments"),
    [
        (date(2025, 2, 21), date(2025, 4, 1), [25, 25, 25, 25]),
        (date(2025, 2, 24), date(2025, 4, 1), [0, 100 / 3, 100 / 3, 100 / 3]),
        (date(2025, 3, 27), date(2025, 4, 1), [0, 100 / 3, 100 / 3, 100 / 3]),
        pytest.param(date(2025, 3, 28), date(2025, 7, 1), [100 / 3] * 3, id="settles on the term date"),
        pytest.param(date(2025, 12, 1), date(2026, 1, 1), [100], id="the last repayment stays"),
    ],
)
def test_ex_drawing_the_buyer_gets_the_coupon_but_not_the_repayment(traded, first_term, repayments):
    flow = cash_flow(terms(maturity=date(2026, 1, 1), amortisation=Amortisation.SERIAL), traded)
    assert flow.dates[0] == first_term
    assert flow.repayment == pytest.approx(repayments)
    assert flow.interest[0] == pytest.approx(1)


def test_accrued_interest_counts_actual_days_between_unadjusted_term_dates():
    # 1 October 2022 was a Saturday. Settled on 5 October: 4 of the quarter's 92 days.
    assert cash_flow(terms(), date(2022, 10, 3)).accrued == pytest.approx(4 / 92)


def lend_every_day(series, after):
    """One loan for each day of the opening period, each paid off term by term."""
    rate, count = float(series.coupon_pct) / 400, int(series.loan_years) * 4
    deferred = int(series.interest_only_years) * 4
    days = (series.opens + timedelta(n) for n in range((series.closes - series.opens).days + 1))
    first_terms = Counter(date(d.year, (d.month - 1) // 3 * 3 + 1, 1) + relativedelta(months=3) for d in days)
    repaid = Counter()
    for first, debt in first_terms.items():
        for term in range(min(deferred, count - 1), count):
            left = count - term
            level = series.amortisation == Amortisation.ANNUITY and rate
            amount = debt * rate / (1 - (1 + rate) ** -left) - debt * rate if level else debt / left
            repaid[first + relativedelta(months=3 * term)] += amount
            debt -= amount
    remaining = {day: amount for day, amount in repaid.items() if day > after}
    return {day: 100 * amount / sum(remaining.values()) for day, amount in remaining.items()}


@pytest.mark.parametrize("traded", [date(2009, 10, 5), date(2020, 1, 10), date(2039, 7, 4)])
@pytest.mark.parametrize(
    ("coupon", "shape", "deferred"),
    [
        ("5", "annuity", 0),
        ("5", "annuity", 10),
        ("0", "annuity", 0),
        ("-0.5", "annuity", 0),
        ("3", "serial", 5),
        ("1", "annuity", 30),
    ],
)
def test_the_generic_flow_is_that_of_loans_made_day_by_day(traded, coupon, shape, deferred):
    series = terms(
        coupon,
        date(2041, 10, 1),
        amortisation=Amortisation(shape),
        loan_years=Decimal(30),
        interest_only_years=Decimal(deferred),
        **OPENING,
    )
    flow = cash_flow(series, traded)
    ours = {day: amount for day, amount in zip(flow.dates, flow.repayment, strict=True) if amount}
    assert ours == pytest.approx(lend_every_day(series, flow.settlement))


def test_no_loan_runs_past_the_maturity():
    flow = cash_flow(terms(maturity=date(2040, 1, 1), loan_years=Decimal(30), **OPENING), date(2012, 1, 4))
    assert flow.dates[-1] == date(2040, 1, 1)
    assert flow.repayment.sum() == pytest.approx(100)


def test_what_outlives_the_generic_loans_is_due_at_maturity():
    flow = cash_flow(terms(maturity=date(2041, 10, 1), loan_years=Decimal(30), **OPENING), date(2041, 7, 8))
    assert (flow.dates, flow.repayment.tolist()) == ((date(2041, 10, 1),), [100])


def test_interest_only_years_count_from_the_loans_start_where_the_opening_is_unknown():
    flow = cash_flow(terms(loan_years=Decimal(30), interest_only_years=Decimal(10)), date(2009, 10, 5))
    assert flow.dates[flow.repayment.nonzero()[0][0]] == date(2016, 1, 1)


def test_a_published_flow_replaces_the_generic_one():
    days = (date(2024, 4, 1), date(2024, 7, 1), date(2025, 1, 2))
    flow = cash_flow(
        terms(), date(2024, 4, 3), published=PublishedFlow(date(2024, 1, 1), days, (500, 100, 300))
    )
    assert flow.dates == (date(2024, 7, 1), date(2024, 10, 1), date(2025, 1, 1))
    assert flow.payment == pytest.approx([26, 0.75, 75.75])
    assert flow.average_life_years == pytest.approx(87 / 91 / 4 + 0.75 * 0.5)


@pytest.mark.parametrize(
    ("series", "published", "code"),
    [
        (terms(maturity=date(2024, 4, 1)), None, "matured"),
        (terms(kind=Kind.FLOATER), None, "missing_fixing"),
        (terms(interest_only_years=Decimal(10)), None, "incomplete_terms"),
        (terms(), PublishedFlow(date(2024, 1, 1), (date(2024, 8, 1),), (1,)), "cash_flow_mismatch"),
    ],
)
def test_a_flow_that_cannot_be_known_is_refused(series, published, code):
    with pytest.raises(InputError) as caught:
        cash_flow(series, date(2024, 3, 27), published=published)
    assert caught.value.problems[0].code == code


def test_average_maturity():
    late = date(2041, 10, 1)
    assert terms(maturity=late, loan_years=Decimal(30), **OPENING).average_maturity == date(2040, 3, 2)
    assert terms(maturity=late, **OPENING).average_maturity == late
    assert terms(stated_average_maturity=date(2033, 1, 1)).average_maturity == date(2033, 1, 1)


def test_a_drawing_pays_the_weighted_mean_of_par_and_the_call_price():
    drawn = drawing(Decimal(3_000_000), Decimal(25_000), Decimal(75_000), Decimal(105))
    assert drawn.price == Decimal("103.75")
    assert drawn.drawn(Decimal(50_000)) == Decimal("1666.67")
    assert drawn.proceeds(Decimal(50_000)) == Decimal("1729.17")


@pytest.mark.parametrize("amounts", [(0, 0, 0), (100, 60, 50), (100, -1, 5)])
def test_an_impossible_drawing_is_refused(amounts):
    with pytest.raises(InputError):
        drawing(*map(Decimal, amounts))


def test_flows_built_together_are_those_built_alone():
    shapes = list(Amortisation)
    purchases = [
        Purchase(
            terms(
                str(n % 15 - 1),
                date(2024 + n % 25, 1 + n % 12, (1, 15, 28)[n % 3]),
                amortisation=shapes[n % 7 % 4],
                terms_per_year=(1, 2, 4, 12)[n % 5 % 4],
                loan_years=Decimal(30),
                **(OPENING if n % 2 else {}),
            ),
            date(2025, 2, 20) + timedelta(n % 11),
        )
        for n in range(300)
    ]
    for purchase, together in zip(purchases, cash_flows(purchases), strict=True):
        (alone,) = cash_flows([purchase])
        if isinstance(alone, Problem):
            assert together == alone
        else:
            assert (together.dates, together.accrued) == (alone.dates, alone.accrued)
            assert together.payment == pytest.approx(alone.payment)


def test_term_dates_at_the_end_of_a_month_share_out_the_opening_period():
    opening = {"opens": date(2024, 1, 1), "closes": date(2024, 6, 8)}
    cohorts = loan_cohorts(terms(maturity=date(2034, 8, 31), loan_years=Decimal(10), **opening))
    # To 29 February, to 31 May, and the last nine days.
    assert [cohort.weight * 160 for cohort in cohorts] == pytest.approx([59, 92, 9])
    assert [cohort.last_repayment for cohort in cohorts] == [-3, -2, -1]


@pytest.mark.parametrize(
    ("terms_per_year", "traded", "drawn"),
    [
        (2, date(2009, 8, 21), 0),
        (2, date(2009, 8, 24), 1),
        (4, date(2009, 8, 21), 1),
        (4, date(2009, 8, 24), 2),
        (4, date(2009, 10, 1), 1),
    ],
)
def test_five_months_notice_is_drawn_one_drawing_day_earlier(terms_per_year, traded, drawn):
    """1 January 2010 is drawn on Friday 21 August, and not on 20 November."""
    serial = {"amortisation": Amortisation.SERIAL, "callable": True, "terms_per_year": terms_per_year}
    flow = cash_flow(terms(maturity=date(2015, 1, 1), notice_months=5, **serial), traded)
    left = len(flow.years) - drawn
    assert flow.drawn_terms == drawn
    assert flow.repayment == pytest.approx([0] * drawn + [100 / left] * left)
