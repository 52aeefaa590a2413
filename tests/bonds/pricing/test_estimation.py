from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import truncnorm

from bonds.pricing.estimation import Observation, estimate
from bonds.pricing.illustrative import ILLUSTRATIVE
from core.errors import InputError

TRUE = {
    "required_gain": 0.05,
    "required_gain_per_year": 0.002,
    "required_gain_per_slope": 1.2,
    "gain_deviation": 0.025,
}
SHARES = (0.1, 0.2, 0.35, 0.5, 0.8)


def history(count, groups, noise=0.0, slopes=(-0.005, 0.03), largest=8e6):
    random = np.random.default_rng(7)
    for _ in range(count):
        years, slope = random.uniform(5, 30), random.uniform(*slopes)
        sizes = np.exp(random.uniform(np.log(5e4), np.log(largest), groups))
        gains, weights = random.uniform(-0.02, 0.2) - 3000 / sizes, random.dirichlet(np.ones(groups))
        mean = 0.05 + 0.002 * years - 1.2 * slope
        willing = truncnorm.cdf(gains, -mean / 0.025, np.inf, mean, 0.025)
        rate = weights @ (np.interp(sizes, ILLUSTRATIVE.loan_sizes, SHARES) * willing)
        yield Observation(rate * (1 + noise * random.normal()), years, slope, gains, sizes, weights)


@pytest.mark.parametrize("groups", [1, 5], ids=["by group", "whole series"])
def test_estimation_recovers_the_parameters_that_made_the_history(groups):
    found = estimate(list(history(150, groups)), ILLUSTRATIVE).parameters
    assert {name: getattr(found, name) for name in TRUE} == pytest.approx(TRUE, rel=1e-5)
    assert found.size_shares == pytest.approx(SHARES, rel=1e-5)


def test_with_noise_the_truth_is_within_the_standard_errors():
    result = estimate(list(history(600, 1, noise=0.15)), ILLUSTRATIVE)
    for name, value in TRUE.items():
        assert 0 < result.standard_errors[name] < value / 5
        assert getattr(result.parameters, name) == pytest.approx(value, abs=3 * result.standard_errors[name])


def test_what_the_history_cannot_show_is_kept():
    result = estimate(list(history(150, 1, slopes=(0.01, 0.01), largest=2e6)), ILLUSTRATIVE)
    assert not {"required_gain_per_slope", "size_share_4"} & set(result.standard_errors)
    assert result.parameters.required_gain_per_slope == ILLUSTRATIVE.required_gain_per_slope
    assert result.parameters.size_shares[4] == ILLUSTRATIVE.size_shares[4]


def test_a_history_that_says_too_little_is_refused():
    some = list(history(40, 1))
    same = max(some, key=lambda observation: observation.prepayment_rate)
    for observations, words in [
        (some[:8], "at least"),
        ([replace(o, prepayment_rate=0) for o in some], "no prepayments"),
        ([same] * 40, "cannot tell"),
    ]:
        with pytest.raises(InputError, match=words):
            estimate(observations, ILLUSTRATIVE)
