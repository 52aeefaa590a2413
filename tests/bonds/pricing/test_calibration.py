from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql

from bonds.pricing.calibration import calibrate, calibrate_at_strike, caps_at_strike
from bonds.pricing.curves import ZeroCurve
from bonds.pricing.option_quotes import OptionBook, QuotedOption, VolatilityQuote
from bonds.pricing.options import black_call, normal_call
from bonds.pricing.vasicek import RateModel, Volatility
from core.errors import InputError

CURVE = ZeroCurve.from_yearly_rates([1, 5, 10, 30], [0.02, 0.033, 0.04, 0.042])
TRUE = Volatility((0.06, 0.03, 0.01), (0.011, 0.01, 0.009, 0.008, 0.007, 0.0075), (5, 15), (1, 2, 5, 10, 20))
TERMS = [("swaption", expiry, tenor) for expiry in (1, 2, 5, 10, 20) for tenor in (2, 10, 20)]
TERMS += [("cap", 0, tenor) for tenor in (3, 10, 30)]


def quoted_by(curve, volatility, convention, terms=TERMS, strike=None):
    options = [QuotedOption(VolatilityQuote(*t, 0.01, convention, strike), curve) for t in terms]
    prices = OptionBook(options).prices(RateModel(curve, volatility))
    return [
        replace(option.quote, volatility=option.implied_volatility(price, convention))
        for option, price in zip(options, prices, strict=True)
    ]


def test_the_market_formulas_agree_with_quantlib():
    call = ql.Option.Call
    assert black_call(0.04, 0.05, 0.4) == pytest.approx(ql.blackFormula(call, 0.05, 0.04, 0.4))
    assert normal_call(-0.004, 0.001, 0.02) == pytest.approx(
        ql.bachelierBlackFormula(call, 0.001, -0.004, 0.02)
    )


def test_a_cap_leaves_out_todays_fixing_and_accrues_actual_360():
    curve = ZeroCurve.flat(0.04)
    option = QuotedOption(VolatilityQuote("cap", 0, 1, 0.2, "black", 0.04), curve)
    accrual = 182.5 / 360
    call = ql.blackFormula(ql.Option.Call, 0.04, np.expm1(0.02) / accrual, 0.2 * 0.5**0.5)
    assert option.market_price == pytest.approx(accrual * np.exp(-0.04) * call)


@pytest.mark.parametrize(
    ("curve", "convention"), [(CURVE, "black"), (CURVE, "normal"), (CURVE.shifted(-0.04), "normal")]
)
def test_calibration_recovers_the_parameters_that_made_its_quotes(curve, convention):
    result = calibrate(curve, quoted_by(curve, TRUE, convention))
    assert result.volatility.kappas == pytest.approx(TRUE.kappas, abs=1e-5)
    assert result.volatility.sigmas == pytest.approx(TRUE.sigmas, abs=1e-6)
    assert result.rms_error_bp < 1e-3


def test_calibration_finds_a_kappa_of_zero():
    result = calibrate(CURVE, quoted_by(CURVE, Volatility.constant(0, 0.007), "normal"))
    assert result.volatility.kappas == pytest.approx([0, 0, 0], abs=1e-6)


def test_noisy_quotes_give_steady_parameters_and_show_their_misfit():
    noise = np.random.default_rng(3).normal(0, 2e-4, len(TERMS))
    quotes = [
        replace(quote, volatility=quote.volatility + error)
        for quote, error in zip(quoted_by(CURVE, TRUE, "normal"), noise, strict=True)
    ]
    result = calibrate(CURVE, quotes)
    assert result.volatility.sigmas == pytest.approx(TRUE.sigmas, abs=0.0015)
    assert 0.5 < result.rms_error_bp < 3
    for fit in result.fits:
        miss_bp = (fit.model_volatility - fit.quote.volatility) * 1e4
        assert fit.error_bp == pytest.approx(miss_bp, abs=0.05)


def test_caps_are_read_off_the_smile_at_a_strike():
    quotes = [VolatilityQuote("cap", 0, 10, v, "normal", k) for k, v in [(0.04, 0.008), (0.06, 0.01)]]
    assert caps_at_strike(CURVE, quotes, 0.045)[0].volatility == pytest.approx(0.0085)
    assert caps_at_strike(CURVE, quotes, 0.08)[0].volatility == pytest.approx(0.01)


def test_calibration_at_a_strike_keeps_kappa_and_recovers_sigma():
    terms = [("cap", 0, tenor) for tenor in (1, 2, 5, 10, 20, 30)]
    quotes = quoted_by(CURVE, TRUE, "black", terms, strike=0.041315)
    result = calibrate_at_strike(CURVE, quotes, 0.041315, TRUE.shifted(0.004))
    assert result.volatility.kappas == TRUE.kappas
    assert result.volatility.sigmas == pytest.approx(TRUE.sigmas, abs=1e-6)


def test_black_volatility_is_refused_at_negative_rates():
    quotes = [VolatilityQuote("swaption", expiry, 5, 0.5, "black") for expiry in (1, 2)]
    with pytest.raises(InputError):
        calibrate(ZeroCurve.flat(-0.004), quotes)
