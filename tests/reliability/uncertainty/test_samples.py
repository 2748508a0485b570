import pytest

import relideal as r

PART = r.Model(r.series("a"), r.exponential("λ"))


def mean_time(shape):
    """That is 1/λ, whose moments of the order `shape` and above are infinite."""
    return PART.uncertainty({"λ": r.gamma(shape=shape, scale=1)}, quantity="mean_time")


def test_an_infinite_mean_is_warned_of():
    with pytest.warns(r.InputWarning, match="far samples decide the mean"):
        mean_time(1)


def test_an_infinite_variance_is_warned_of_and_its_mean_is_not():
    found = mean_time(2)
    assert found.mean == pytest.approx(1, rel=0.02)
    with pytest.warns(r.InputWarning, match="far samples decide the variance"):
        assert found.variance > 0


def test_a_light_tail_has_its_moments_with_no_warning():
    found = mean_time(10)
    assert (found.mean, found.variance) == pytest.approx((1 / 9, 1 / 648), rel=0.02)


def test_the_only_symbol_has_all_of_a_sampled_variance():
    assert mean_time(10).shares == {"λ": 1}


def test_no_symbol_has_a_share_of_a_constant():
    model = r.Model(r.series("a", "b"), r.tails(["x", "y"]))
    laws = dict.fromkeys("xy", r.beta(2, 2))
    found = model.uncertainty(laws, quantity=lambda sweep: 0 * sweep.reliability())
    assert found.shares == {"x": 0, "y": 0}


def test_a_model_of_numbers_is_told_to_use_symbols():
    with pytest.raises(r.InputError, match="has no symbols: put one"):
        r.Model(r.series("a"), 0.9).uncertainty({"a": r.beta(9, 1)})
