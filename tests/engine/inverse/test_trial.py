"""A slice of the trial. `make bench` runs it whole."""

import pytest

from tests.trial import CASES, reaches

SEEDS = range(100)


@pytest.mark.parametrize("case", [case for case in CASES if case.judges[0][2]], ids=lambda case: case.name)
def test_robust_reaches_its_figures(case):
    figures = case.figures("robust", SEEDS)
    assert [
        (row[0], got)
        for row, got in zip(case.judges, figures, strict=True)
        if not reaches(row[1], got, row[2])
    ] == []


def test_the_papers_methods_keep_their_weaknesses():
    clean, spurious, _, early_sine, late_sine = CASES[:5]
    assert 0.7 < clean.figures("filtered", SEEDS)[0] < 0.95
    assert spurious.figures("basic", range(5))[2] == 0
    assert early_sine.figures("corrected", range(30))[0] > 0.9
    assert late_sine.figures("corrected", range(30))[0] < 0.3
