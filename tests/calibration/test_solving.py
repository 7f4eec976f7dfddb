"""On linear problems, whose answers are known in closed form."""

import numpy as np
import pytest

from inahsim.calibration.solving import Problem, judge, solve


def linear(slopes, observed, *, low=-10.0, high=10.0, noise=0.0):
    def gaps(vectors, seeds):
        exact = np.array(vectors) @ slopes.T - observed
        lucks = (np.random.default_rng([*seeds, *v.view(np.uint32)]) for v in vectors)
        return exact + [luck.normal(0, noise, len(observed)) for luck in lucks]

    n = slopes.shape[1]
    return Problem(gaps, np.eye(n), np.ones(n), np.full(n, low), np.full(n, high))


@pytest.mark.parametrize("seed", range(5))
def test_the_fit_and_its_covariance_are_those_of_ridge_regression(seed):
    generator = np.random.default_rng(seed)
    slopes = generator.normal(0, 3, (12, 4))
    observed = slopes @ generator.uniform(-1.5, 1.5, 4)
    covariance = np.linalg.inv(slopes.T @ slopes + np.eye(4))
    problem = linear(slopes, observed)
    found = solve(problem, [1], lambda _: None)
    assert found.settled
    assert found.vector == pytest.approx(covariance @ slopes.T @ observed, abs=1e-6)
    assert judge(problem, found.vector, (2, 3)).covariance == pytest.approx(covariance)


def test_it_can_start_on_one_bound_and_end_on_the_other():
    problem = linear(np.array([[10.0]]), np.array([-30.0]), low=-1.5, high=0.0)
    assert solve(problem, [1], lambda _: None).vector == pytest.approx([-1.5])


def test_two_parameters_that_act_only_through_their_sum_are_not_determined():
    slopes = np.array([[50.0, 50.0, 0.0], [0.0, 0.0, 50.0]])
    narrowing = judge(linear(slopes, np.zeros(2)), np.zeros(3), (2, 3)).narrowing
    assert narrowing == pytest.approx([0.5**0.5, 0.5**0.5, 0.02], abs=0.001)


def test_noise_does_not_pass_for_information():
    # The second parameter does nothing, but its noisy slopes squared would sum to about 16.
    slopes = np.outer(np.ones(200), [1.0, 0.0])
    judgement = judge(linear(slopes, np.zeros(200), noise=0.1), np.zeros(2), (2, 3))
    assert judgement.narrowing[0] < 0.1
    assert judgement.narrowing[1] > 0.5
