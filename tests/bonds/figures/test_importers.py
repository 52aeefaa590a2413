import pytest

from bonds.figures.market import Market
from bonds.figures.models import Prepayment, VolatilityQuotes
from bonds.models import Curve
from core.errors import InputError
from core.jobs.models import Job
from tests.bonds.figures.support import DAY, SIX, load, paste

pytestmark = pytest.mark.django_db

SWAPS = "date,currency,instrument,term,rate"
VOLATILITIES = "date,currency,instrument,expiry,tenor,strike,volatility,convention"
PREPAYMENTS = "date,isin,prepaid,loan_size,cash_rate,refinancing_rate,slope"


def test_swap_rates_become_the_days_zero_curve():
    paste(
        "swaps",
        "Dato;Valuta;Instrument;Løbetid;Rente",
        "1/9/2009;DKK;Indskud;12 mdr;3,6",
        "1/9/2009;DKK;swap;2;4",
    )
    curve = Curve.objects.get()
    first = 1 / 1.0365
    second = (1 - 0.04 * first) / 1.04
    assert curve.years == [1, 2]
    assert curve.zero_rates_pct == pytest.approx([3.65, (second**-0.5 - 1) * 100])


@pytest.mark.parametrize("kind", ["swaps", "volatilities"])
def test_the_same_file_again_changes_nothing(registered, kind):
    load(kind, f"made-up-2009/{kind}.csv")
    Job.objects.all().delete()
    again = load(kind, f"made-up-2009/{kind}.csv")
    assert (again.new, again.changed, Job.objects.count()) == (0, 0, 0)


def test_volatilities_are_read_in_their_own_units():
    paste(
        "volatilities",
        VOLATILITIES,
        "2009-09-01,DKK,cap,,10Y,5,18,Black",
        "2009-09-01,DKK,cap,,10Y,ATM,75,normal",
    )
    paste("volatilities", VOLATILITIES, "2009-09-01,DKK,swaption,6M,5Y,,80,normal")
    assert {found.instrument: found.quotes for found in VolatilityQuotes.objects.all()} == {
        "cap": [[0, 10, 0.0075, "normal", None], [0, 10, 0.18, "black", 0.05]],
        "swaption": [[0.5, 5, 0.008, "normal", None]],
    }


def test_the_example_calibrates_at_the_money_and_at_a_strike(market):
    money, strike = Market("DKK", DAY).calibration(), Market("DKK", DAY).calibration(5.5)
    assert (len(money.fits), len(strike.fits)) == (18, 3)
    assert money.rms_error_bp < 5
    assert [fit["strike"] for fit in strike.fits] == [0.055] * 3
    assert strike.volatility.kappas == money.volatility.kappas


def test_prepayments_are_kept_for_the_series_and_by_loan_size():
    paste(
        "prepayments", PREPAYMENTS, f"2009-07-01,{SIX},12.5,,,,", f"2009-07-01,{SIX},20,2000000,6.2,4.9,1.5"
    )
    paste("prepayments", "date,isin,prepaid", f"2009-07-01,{SIX},13")
    kept = Prepayment.objects.order_by("loan_size").values_list("loan_size", "prepaid_pct", "cash_rate_pct")
    assert list(kept) == [(0, 13, None), (2e6, 20, 6.2)]


@pytest.mark.parametrize(
    ("kind", "lines", "words"),
    [
        ("swaps", [SWAPS, "2009-09-01,DKK,deposit,3,1.6"], "row 2, term: A deposit runs for a year at most"),
        ("swaps", [SWAPS, "2009-09-01,DKK,swap,10,1", "2009-09-01,DKK,swap,11,40"], "132 months"),
        ("swaps", [SWAPS, "2009-09-01,DKK,deposit,1,1.6", "2009-09-01,DKK,swap,1,1.7"], "row 3"),
        ("volatilities", [VOLATILITIES, "2009-09-01,DKK,cap,,10,,0.0075,normal"], "normal in basis points"),
        ("volatilities", [VOLATILITIES, "2009-09-01,DKK,cap,,10,,0.2,black"], "Black in per cent"),
        ("volatilities", [VOLATILITIES, "2009-09-01,DKK,swaption,,10,,80,normal"], "needs an expiry"),
        ("volatilities", [VOLATILITIES, "2009-09-01,DKK,cap,,10,0,20,black"], "strike above zero"),
        ("prepayments", [PREPAYMENTS, f"2009-07-01,{SIX},120,,,,"], "row 2, prepaid"),
        ("prepayments", [PREPAYMENTS, f"2009-07-01,{SIX},12,,,4.9,"], "or neither"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(kind, lines, words):
    with pytest.raises(InputError, match=words):
        paste(kind, *lines)
    assert not any(model.objects.exists() for model in (Curve, VolatilityQuotes, Prepayment))
