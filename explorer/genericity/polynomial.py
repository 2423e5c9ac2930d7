"""The selected arrival's polynomial a(R,k), typeset in factored form."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from engine.core import show_k
from engine.rays import Factor, factored
from explorer.derived import NotComputedError, Snapshot, forward
from explorer.frame.items import Item, Note, Slider
from explorer.frame.view import View
from explorer.frame.words import figure


class PolynomialView(View):
    """The formula and its value, with the amplitude precision."""

    title = "Amplitude polynomial"

    def tools(self, s: Snapshot) -> Sequence[Item]:
        """Return the precision slider, and how many arrivals it hides."""
        alpha = forward.response(s).data.alpha
        under = int((np.abs(alpha) < s.amplitude_precision).sum())
        return [
            Note(f"{under:,} of {len(alpha):,} arrivals are under the"),
            Slider("amplitude_precision", "amplitude precision", 1e-8, 0.3, log=True, off=0),
        ]

    def compute(self, s: Snapshot) -> str:
        """Return the formula."""
        k = selected_k(s)
        constant, factors = factored(k)
        number = {1: "", -1: "−"}.get(constant, f"{constant:,}".replace("-", "−"))
        parts = Markup(" ").join(Markup("<span>{}</span>").format(_factor(f)) for f in factors)
        formula = Markup('<p class="formula"><i>a</i>(<i>R</i>, {}) = {}{} = <b>{}</b></p>').format(
            show_k(k), number, parts, figure(forward.selected_amplitude(s), 6)
        )
        if all(f.bracket for f in factors):
            return formula
        return formula + Markup(
            '<p class="muted">P<sub>d</sub> stands for a polynomial of degree d, too long to print.</p>'
        )


def selected_k(s: Snapshot) -> tuple[int, ...]:
    """Return the selected k, or ask for one."""
    if forward.selected_slot(s) is None:
        raise NotComputedError("Click an arrival in the impulse response to see its polynomial.")
    k: tuple[int, ...] = s.selected
    return k


def _factor(factor: Factor) -> Markup:
    def power(exponent: int) -> Markup:
        raised = Markup("<sup>{}</sup>").format(exponent) if exponent > 1 else ""
        return Markup("<i>R</i><sub>{}</sub>{}").format(factor.n, raised) if exponent else Markup()

    result = power(factor.power) + (Markup("(1 − {})").format(power(2)) if factor.transmits else "")
    if factor.bracket is None:
        return result + Markup("<i>P</i><sub>{}</sub>({})").format(factor.degree, power(2))
    if factor.degree == 0:
        return result
    terms = (
        f" {'−' if c < 0 else '+'} {'' if abs(c) == 1 else abs(c)}" + power(2 * j)
        for j, c in enumerate(factor.bracket[1:], start=1)
    )
    return result + Markup("({}{})").format(factor.bracket[0], Markup().join(terms))
