import math
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from engine import Model, amplitude, enumeration
from engine.rays import sequences
from engine.rays.polynomial import curve, factored
from tests import reference

R = [0.3, -0.4, 0.5, 0.2]
VECTORS = [(1, 1, 1, 1), (1, 2, 2, 0), (1, 3, 2, 1), (1, 2, 4, 0), (1, 3, 3, 2)]


@pytest.mark.parametrize("k", VECTORS)
def test_the_numbered_sequences_are_all_the_paths_with_that_k(k):
    tau = [Fraction(1)] * 4
    expected = {
        tuple(walk): weight
        for walk, _, weight in reference.every_path(tau, reference.fractions(R), sum(k))
        if all(sum(pair == (n - 1, n) for pair in pairwise(walk)) == k[n] for n in range(4))
    }
    found = [sequences.scattering(R, k, index) for index in range(sequences.count_paths(k))]
    assert {tuple(path.walk()): path.weight for path in found} == pytest.approx(expected)
    assert len(found) == len(expected)
    assert [path.running_sum for path in found] == pytest.approx(np.cumsum([path.weight for path in found]))


def test_any_one_of_a_huge_number_of_sequences_can_be_reached():
    k = (1, 40, 50, 30)
    total = sequences.count_paths(k)
    assert total == math.comb(89, 50) * math.comb(79, 30)
    last = sequences.scattering(R, k, total - 1)
    assert last.running_sum == pytest.approx(amplitude(R, k), rel=1e-9)
    assert sequences.ray([1, 2, 3, 4], last.walk())[0][-1] == np.dot(k, [1, 2, 3, 4])


@pytest.mark.parametrize("k", VECTORS)
def test_the_factored_form_multiplies_out_to_the_papers_sum(k):
    x = reference.fractions(R)
    product, factors = factored(k)
    for f in factors:
        bracket = sum(c * x[f.n] ** (2 * j) for j, c in enumerate(f.bracket))
        product *= x[f.n] ** f.power * (1 - x[f.n] ** 2) ** f.transmits * bracket
    assert product == reference.papers_amplitude(x, k)


@pytest.mark.parametrize("k", [(1, 2, 2, 0), (1, 3, 5, 0), (1, 4, 4, 0)])
def test_at_each_marked_zero_the_arrival_vanishes(k):
    zeros = curve(R, k, 1).zeros
    assert len(zeros) == 2 * (min(k[1:3]) - 1) + (k[1] != k[2])
    for zero in zeros:
        found = enumeration(Model(reference.PAPER.tau, [R[0], zero, *R[2:]]))
        assert (found.psi(k), found.generic) == (0, False)
