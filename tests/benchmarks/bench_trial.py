"""The trial table for all five methods. The arguments are the first seed and the number of models a row."""

import sys
from concurrent.futures import ProcessPoolExecutor

from tests.benchmarks.measuring import Report
from tests.trial import CASES, METHODS, coverage, error_ratio, random_fit_share, reaches

#: On spurious data the paper's methods run to their work limit, so they get fewer models.
#: So does `robust` on random lists.
PAPERS_SHARE = 10


def figures(number, method, seeds):
    return CASES[number].figures(method, seeds if method == "robust" else seeds[: len(seeds) // PAPERS_SHARE])


def shown(judge, figure):
    if figure is None or figure == float("inf"):
        return "–"
    return f"{figure:.2f}" if judge is error_ratio else f"{100 * figure:.3g}%"


def main(first=10_000, count=1000):
    seeds, missed = range(first, first + count), False
    print(f"\nThe trial: {count} models a row for robust, {count // PAPERS_SHARE} for the rest; seed {first}")
    print(f"| case | judged by | {' | '.join(METHODS)} | target |\n{'|---' * (len(METHODS) + 3)}|")
    with ProcessPoolExecutor(2) as pool:
        jobs = [[pool.submit(figures, n, method, seeds) for method in METHODS] for n in range(len(CASES))]
        few = seeds[: count // PAPERS_SHARE]
        honesty = pool.submit(coverage, seeds), pool.submit(random_fit_share, "robust", few)
        for case, columns in zip(CASES, jobs, strict=True):
            for row, (words, judge, target) in enumerate(case.judges):
                found = [column.result()[row] for column in columns]
                met = reaches(judge, found[-1], target)
                missed |= not met
                cells = ["same" if row else case.name, words, *(shown(judge, x) for x in [*found, target])]
                print(f"| {' | '.join(cells)} |{'' if met else ' MISSED'}", flush=True)
    report = Report("Honesty of robust")
    for name, share in zip(("tau", "R"), honesty[0].result(), strict=True):
        report.add(f"share of {name} inside its 95% interval", share, least=0.9, most=0.99)
    report.add("share of random data that comes back ok", honesty[1].result(), most=0.01)
    report.missed |= missed
    report.close()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
