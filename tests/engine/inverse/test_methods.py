import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Data, Model, forward, invert
from tests import trial
from tests.reference import PAPER, shared_model
from tests.trial import METHODS, draw_model, exact

seeds = st.integers(0, 10**6)


def draw(seed, layers):
    return draw_model(np.random.default_rng(seed), layers)


@given(
    seeds, st.integers(1, 9), st.sampled_from(["basic", "corrected", "coupled", "robust"]), st.integers(-9, 9)
)
def test_a_round_trip_in_any_unit(seed, layers, method, power):
    model = draw(seed, layers)
    result = invert(forward(Model(model.tau * 10.0**power, model.R)), method)
    assert result.ok
    np.testing.assert_allclose(result.model.tau / 10.0**power, model.tau, rtol=1e-9)
    np.testing.assert_allclose(result.model.R, model.R, rtol=1e-9)


@given(seeds, st.integers(1, 3), st.sampled_from(["basic", "robust"]))
def test_a_round_trip_with_a_thin_layer(seed, thin, method):
    model = draw(seed, 3)
    model = Model(model.tau * np.where(np.arange(4) == thin, 1e-3, 1), model.R)
    assert exact(model, invert(forward(model), method), None)


@given(seeds, st.floats(0, 1), st.floats(0, 50))
def test_basic_needs_only_the_primaries_and_follows_a_shift(seed, share, shift):
    model = draw(seed, 7)
    data = trial.without(lambda rng, data: rng.random(len(data)) < share)(
        np.random.default_rng(seed), model, forward(model)
    )
    shifted = Model(np.append(model.tau[0] + shift, model.tau[1:]), model.R)
    assert exact(shifted, invert(Data(data.sigma + shift, data.alpha), "basic"), None)


@pytest.mark.parametrize("method", ["basic", "robust"])
@pytest.mark.parametrize("least", [0, 1e-4])
def test_sixteen_layers_whole_and_decimated(method, least):
    model, data = shared_model(16), forward(shared_model(16))
    kept = np.abs(data.alpha) >= least
    result = invert(Data(data.sigma[kept], data.alpha[kept]), method)
    assert result.ok
    assert exact(model, result, data)


@pytest.mark.parametrize("method", ["coupled", "robust"])
@pytest.mark.parametrize("step", [0.25, 0.1, 0.01])
def test_rounded_travel_times(method, step):
    for seed in range(10):
        model = draw_model(np.random.default_rng(seed), 7, step)
        assert exact(model, invert(forward(model), method, model.tau.sum()), None)


@pytest.mark.parametrize("method", ["coupled", "robust"])
@pytest.mark.parametrize("size", [3, 8, 12, 32])
def test_equal_travel_times_with_round_numbers(method, size):
    model = Model([0.004] * size, np.resize([0.25, 0.39, -0.14, -0.25, 0.13, 0.29, -0.33], size))
    result = invert(forward(model), method)
    assert result.ok
    assert exact(model, result, None)


def test_each_twin_comes_from_its_own_record_length():
    deep = Model([1, 1, 1], [0.3, 0.5**0.5, 0.3])
    assert exact(deep, invert(forward(deep), "coupled", 3), None)
    assert exact(Model([1, 1], deep.R[:2]), invert(forward(deep), "coupled", 2), None)
    assert "assumed" in invert(forward(deep), "coupled").reason


def test_a_longer_record_confirms_the_deepest_reflector():
    assert invert(forward(PAPER)).confirmed.tolist() == [True, True, True, False]
    assert invert(forward(PAPER, 3.5), t_max=3.5).confirmed.all()


@pytest.mark.parametrize("seed", range(10))
def test_a_missing_primary_is_recovered_from_its_multiples(seed):
    model = draw(seed, 7)
    data = forward(model)
    kept = np.abs(data.sigma - model.primary_times[1 + seed % 4]) > 1e-12
    result = invert(Data(data.sigma[kept], data.alpha[kept]))
    assert exact(model, result, data)
    assert "missing" in result.reason


@pytest.mark.parametrize("method", ["basic", "corrected"])
def test_an_impossible_reflector_costs_no_time(method):
    model = draw(3, 6)
    data = forward(model)
    tall = np.where(np.abs(data.sigma - model.primary_times[4]) < 1e-12, -1.5, data.alpha)
    result = invert(Data(data.sigma, tall), method)
    np.testing.assert_allclose(result.model.tau, model.tau)
    assert (result.ok, "R[4] = -" in result.reason) == (False, True)


def test_false_arrivals_are_listed_apart_from_doubtful_ones():
    data = forward(PAPER)
    result = invert(Data([*data.sigma, 1.2137, 2.9371], [*data.alpha, 0.2, 0.1]))
    assert (result.ok, result.rejected.tolist(), result.doubtful.tolist()) == (True, [1.2137], [2.9371])
    assert exact(PAPER, result, data)


@pytest.mark.parametrize("method", METHODS)
def test_random_data_does_not_fit(method):
    assert trial.random_fit_share(method, range(10 if method == "robust" else 20)) == 0


def test_being_told_of_much_noise_does_not_make_random_data_fit():
    rng = np.random.default_rng(0)
    records = [Data(rng.uniform(1, 6, 20), rng.uniform(-0.2, 0.2, 20)) for _ in range(8)]
    assert not any(invert(data, time_noise=1e-3, amplitude_noise=1e-2).ok for data in records)


def test_the_95_percent_intervals_cover_the_truth():
    assert all(0.9 <= share <= 0.99 for share in trial.coverage(range(60)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "data",
    [Data([], []), Data([1], [0.5]), Data([1, 2], [3, 0.1]), Data([-1, 1], [0.1, 0.1])],
    ids=["empty", "one", "too tall", "too early"],
)
def test_hopeless_data_is_a_result_with_a_reason(method, data):
    result = invert(data, method)
    assert result.reason
    assert len(result.confirmed) == (0 if result.model is None else len(result.model.R))
    assert not result.ok


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"method": "best"}, "one of basic"), ({"time_noise": -1}, "time_noise"), ({"t_max": np.nan}, "t_max")],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        invert(forward(PAPER), **settings)
