from datetime import date, timedelta
from decimal import Decimal

import pytest
import QuantLib as ql

from bonds.pricing.notes.exchanges import EXCHANGES
from bonds.pricing.notes.holdings import Action, Adjustment
from bonds.pricing.notes.observations import SharePrice, Status
from bonds.pricing.notes.redemption import observe_basket
from bonds.pricing.notes.returns import Channel, investor_return
from bonds.pricing.notes.terms import BasketShare
from core.errors import InputError
from tests.bonds.pricing.notes.builders import ENDS, STARTS, closes, history, note

DISRUPTED = SharePrice(disrupted=True)
# The eight Stockholm trading days after 23 December 2013, across Christmas, New Year and Epiphany.
EIGHT_DAYS = [date(2013, 12, 27), date(2013, 12, 30), *(date(2014, 1, d) for d in (2, 3, 7, 8, 9, 10))]


def one_share(**given):
    return observe_basket(note(1), history([100], **given))


@pytest.mark.parametrize(
    ("ends", "repaid"),
    [
        ([99, 90, 80, 70, 60, 50, 40, 30, 20, 1], 10_000),
        ([170] * 10, 22_600),
        ([170, 171, 200, 250, 300, 170, 180, 190, 999, 175], 22_600),
        ([120] * 10, 13_600),
        # The cap is on each share and the floor on the basket: (70 - 50) / 10 = 2 %.
        ([300, 50] + [100] * 8, 10_360),
        ([300, 20] + [100] * 8, 10_000),
    ],
)
def test_the_redemption_amount(ends, repaid):
    assert observe_basket(note(), history(ends)).redemption == repaid


def test_start_and_end_are_means_and_the_cap_applies_to_the_mean():
    prices = closes("S0", STARTS, [70, 80, 80, 90]) | closes("S0", ENDS, [90, 100, 100, 100, 100, 100, 180])
    basket = one_share(prices=prices)
    (share,) = basket.shares
    assert (share.start_price, share.end_price, share.return_pct) == (80, 110, Decimal("37.5"))
    assert basket.redemption == 16_750


def test_weights_are_relative():
    shares = (BasketShare("S0", "A", Decimal(3)), BasketShare("S1", "B", Decimal(1)))
    assert observe_basket(note(shares=shares), history([120, 80])).return_pct == 10


def test_stockholms_trading_days_are_quantlibs():
    days = [date(2005, 1, 1) + timedelta(n) for n in range(365 * 25)]
    expected = [day for day in days if ql.Sweden().isBusinessDay(ql.Date.from_date(day))]
    assert EXCHANGES["XSTO"].days_between(days[0], days[-1]) == expected


def test_midsummer_eve_moves_on_to_monday():
    prices = closes("S0", [date(2014, 6, 20), date(2014, 6, 23)], [500, 130])
    basket = observe_basket(note(1, end_dates=(date(2014, 6, 20),)), history([100], prices=prices))
    assert basket.shares[0].end_price == 130


def test_a_disrupted_day_moves_on_for_that_share_alone_and_its_close_does_not_count():
    prices = {("S0", ENDS[0]): SharePrice(Decimal(1), disrupted=True)}
    prices |= closes("S0", EIGHT_DAYS[:1], 170) | closes("S1", EIGHT_DAYS[:1], 170)
    moved, unmoved = observe_basket(note(2), history([100, 100], prices=prices)).shares
    assert (moved.ends[0].day, moved.end_price) == (date(2013, 12, 27), 110)
    assert (unmoved.ends[0].day, unmoved.end_price) == (ENDS[0], 100)


@pytest.mark.parametrize(
    ("eighth", "status", "price"),
    [
        (SharePrice(Decimal(135)), Status.CLOSE, 135),
        (SharePrice(Decimal(1), True, agent_price=Decimal(128)), Status.AGENT, 128),
        (SharePrice(Decimal(1), True), Status.MISSING, None),
    ],
)
def test_a_postponement_ends_on_the_eighth_trading_day(eighth, status, price):
    early = SharePrice(disrupted=True, agent_price=Decimal(2))
    prices = {("S0", day): early for day in [ENDS[0], *EIGHT_DAYS[:7]]} | {("S0", EIGHT_DAYS[7]): eighth}
    seen = one_share(prices=prices | closes("S0", [date(2014, 1, 13)], 999)).shares[0].ends[0]
    assert (seen.day, seen.status, seen.price) == (date(2014, 1, 10), status, price)


def test_a_missing_price_is_not_taken_for_a_disruption():
    basket = one_share(prices={("S0", ENDS[0]): SharePrice()} | closes("S0", EIGHT_DAYS[:1], 170))
    assert basket.redemption is None
    with pytest.raises(InputError, match=r"Share 0 .* no price that counts on 23 December 2013"):
        basket.require_complete()


def test_prices_after_the_day_are_not_used_and_a_postponement_can_be_under_way():
    basket = one_share(as_of=ENDS[0], prices={("S0", ENDS[0]): DISRUPTED})
    assert [seen.status for seen in basket.shares[0].ends] == [Status.PENDING] * 7
    assert basket.shares[0].ends[0].day == date(2013, 12, 27)
    assert (basket.redemption, basket.problems) == (None, [])


def test_a_split_among_the_end_dates_leaves_the_return_alone():
    split = Adjustment("S0", ENDS[3], Action.RATIO, Decimal(4))
    basket = one_share(prices=closes("S0", ENDS, [120] * 3 + [30] * 4), adjustments=[split])
    assert basket.return_pct == 20


def test_a_replacement_is_followed_through_its_own_later_split():
    adjustments = [
        Adjustment("NEW", date(2012, 5, 2), Action.RATIO, Decimal(3)),
        Adjustment("S0", date(2011, 5, 2), Action.REPLACEMENT, Decimal("0.5"), "NEW", "New"),
    ]
    assert one_share(prices=closes("NEW", ENDS, 90), adjustments=adjustments).return_pct == 35


def test_a_liquidated_share_counts_as_0_from_that_day_and_needs_no_prices():
    prices = {("S0", day): SharePrice() for day in ENDS[2:]}
    given = history(
        [70, 170, 170], prices=prices, adjustments=[Adjustment("S0", ENDS[2], Action.LIQUIDATION)]
    )
    basket = observe_basket(note(3), given)
    assert basket.shares[0].return_pct == -80
    assert basket.redemption == 13_600


def test_a_share_liquidated_before_it_starts_must_be_replaced():
    basket = one_share(adjustments=[Adjustment("S0", STARTS[0], Action.LIQUIDATION)])
    assert [problem.code for problem in basket.problems] == ["no_start_price"]
    assert basket.redemption is None


def test_an_adjustment_of_a_share_that_has_left_the_basket_is_refused():
    adjustments = [
        Adjustment("S0", date(2011, 5, 2), Action.REPLACEMENT, new_share="NEW"),
        Adjustment("S0", date(2012, 5, 2), Action.RATIO, Decimal(2)),
    ]
    with pytest.raises(InputError, match="S0 is not in the basket"):
        one_share(adjustments=adjustments)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"participation": Decimal(0)}, "participation"),
        ({"cap_pct": Decimal(0)}, "cap"),
        ({"shares": (BasketShare("S0", "A"),) * 2}, "share"),
        ({"start_dates": ENDS, "end_dates": STARTS}, "end_dates"),
        ({"maturity": date(2014, 6, 1)}, "maturity"),
        ({"exchange": "XNYS"}, "exchange"),
    ],
)
def test_impossible_terms_are_refused(changes, field):
    with pytest.raises(InputError) as refusal:
        note(**changes)
    assert [problem.field for problem in refusal.value.problems] == [field]


@pytest.mark.parametrize(
    ("notes", "channel", "commission"),
    [
        (1, Channel.CUSTODY, 250),
        (1, Channel.ACCOUNT, 300),
        (1, Channel.ONLINE, 220),
        (2, Channel.ACCOUNT, 440),
    ],
)
def test_commission_is_2_per_cent_of_the_amount_placed_or_the_minimum(notes, channel, commission):
    assert investor_return(note(), notes, channel, Decimal(0)).commission == commission


def test_the_investors_return_after_premium_and_commission():
    best = investor_return(note(), 5, Channel.CUSTODY, Decimal(70))
    assert (best.premium, best.paid, best.repaid, best.gain) == (5_000, 56_100, 113_000, 56_900)
    # 1,844 days pass from payment to repayment.
    assert (1 + float(best.yearly_return_pct) / 100) ** (1844 / 365) == pytest.approx(113_000 / 56_100)
    assert investor_return(note(), 5, Channel.CUSTODY, Decimal(-30)).gain == -6_100
    assert float(best.break_even_pct) == pytest.approx(12.2 / 1.8)
