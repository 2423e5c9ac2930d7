"""What a method claims, and apart from it the verdict of someone who knows the true model."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from engine.inverse import Verdict
from explorer.derived import Snapshot, inversion
from explorer.frame.view import View
from explorer.frame.words import badge, counted, figure, plain

_KINDS = {"recovered": "good", "partly recovered": "warn", "failed": "bad"}
_LISTED = 4
#: About how many letters the claim's box holds in full-size type. Its height is fixed, so that nothing jumps.
_ROOM = 165
_BY_TIMES = ("basic", "filtered", "corrected")


def cut_short(s: Snapshot) -> str:
    """Say so if only the start of the record is inverted."""
    if s.opened or inversion.clean(s)[1]:
        return ""
    return f"Too many arrivals: only the record up to {figure(inversion.setting(s).end)} s is used."


def claim(s: Snapshot) -> str:
    """Return what the method says of its own result."""
    found = inversion.result(s)
    parts = []
    if found.model is not None:
        size = counted(len(found.support), "reflector")
        parts.append(f"It found {size}, {found.confirmed.sum():,} confirmed.")
    aside = [
        f"{len(times):,} {kind} ({_listed(times)})"
        for kind, times in (("doubtful", found.doubtful), ("false", found.rejected))
        if len(times)
    ]
    if aside:
        parts.append(f"Set aside: {'; '.join(aside)}.")
    parts.insert(len(parts) if found.ok else 0, plain(found.reason))
    if found.ok and s.method in _BY_TIMES:
        parts.append("It checks only the times; the residual shows if the amplitudes fit.")
    words = " ".join(parts)
    said = Markup("<small>{}</small>").format(words) if len(words) > _ROOM else words
    return Markup("<b>The method says</b> {} {}").format(_own(found.ok), said)


def verdict(s: Snapshot) -> str:
    """Return the verdict in words, with its error figures."""
    judged = inversion.verdict(s)
    if judged is None:
        return Markup(
            "<b>No verdict.</b> Nobody here knows the true model of opened data. "
            "Go by the confirmed reflectors and the residual."
        )
    words = [cut_short(s), tally(judged)]
    if confirmed := int(inversion.result(s).confirmed[judged.invented].sum()):
        words.append(f"The method calls {confirmed:,} of those confirmed.")
    if judged.time_error is not None:
        words.append("Worst error: {} s in time, {} in R.".format(*_errors(judged)))
    return Markup("<b>Against the true model</b> {} {}").format(outcome_badge(judged), " ".join(words))


def tally(judged: Verdict) -> str:
    """Count the reflectors that were found, lost and invented."""
    found = int((judged.partner >= 0).sum())
    wrong = found - int(judged.right.sum())
    size = counted(len(judged.times), "reflector")
    words = [f"Found {found} of {size}" + f", {wrong} with a wrong R" * bool(wrong) + "."]
    if silent := len(judged.times) - found - len(judged.lost):
        words.append(f"With R = 0, {silent} {'leaves' if silent == 1 else 'leave'} no echo.")
    if len(judged.lost):
        doubted = f", {len(judged.doubted)} listed as doubtful" * bool(len(judged.doubted))
        words.append(f"Lost at {_listed(judged.times[judged.lost])}{doubted}.")
    if len(judged.invented):
        words.append(f"Invented {len(judged.invented):,}.")
    return " ".join(words)


class MethodsTable(View):
    """Every method on the same data."""

    title, background = "Five methods, the same data", True

    def compute(self, s: Snapshot) -> tuple[str, str]:
        """Invert five times. Under each method's figures stands its own reason."""
        own = ["method", "it says", "found", "confirmed"]
        judged = [] if s.opened else ["verdict", "lost", "invented"]
        rows = []
        for method, summary in inversion.every_method(s).items():
            *counts, aside = summary.counts
            says, known, errors = f"{counted(aside, 'arrival')} set aside. " * bool(aside), [], ""
            if (verdict := summary.verdict) is not None:
                known = [outcome_badge(verdict), len(verdict.lost), len(verdict.invented)]
                errors = Markup('<td colspan="3" class="referee">Worst error in R: {}</td>').format(
                    _errors(verdict)[1]
                )
            rows.append(_row("td", [method, _own(summary.ok), *(f"{count:,}" for count in counts)], known))
            reason = Markup('<tr class="reason"><td colspan="4">{}</td>{}</tr>')
            rows.append(reason.format(says + plain(summary.reason), errors))
        table = Markup('<table class="methods">{}{}</table>').format(
            _row("th", own, judged), Markup().join(rows)
        )
        note = "" if s.opened else "Only the shaded columns know the true model. "
        return table, cut_short(s) or f"{note}A longer record confirms more reflectors."

    def draw(self, shown: tuple[str, str]) -> None:
        """Show the table."""
        super().draw(shown[0])
        self.caption(shown[1])


def _row(tag: str, own: Sequence[object], known: Sequence[object]) -> Markup:
    cells = [Markup("<{0}>{1}</{0}>").format(tag, cell) for cell in own]
    cells += [Markup('<{0} class="referee">{1}</{0}>').format(tag, cell) for cell in known]
    return Markup("<tr>{}</tr>").format(Markup().join(cells))


def _own(ok: bool) -> Markup:
    return badge("good", "It fits") if ok else badge("bad", "No fit")


def outcome_badge(judged: Verdict) -> Markup:
    """Return the verdict in a word or two."""
    return badge(_KINDS[judged.outcome], judged.outcome.capitalize())


def _errors(judged: Verdict) -> list[str]:
    return ["–" if error is None else figure(error, 2) for error in (judged.time_error, judged.R_error)]


def _listed(times: np.ndarray) -> str:
    return (
        ", ".join(figure(time, 4) for time in times[:_LISTED]) + (" …" if len(times) > _LISTED else "") + " s"
    )
