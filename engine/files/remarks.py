"""Remarks and refusals that point to a choice. Each interface has its own words for making that choice."""

from collections.abc import Iterable, Mapping

WARNING = "Warning: "


class Offer(str):
    """A remark on something that the user can change with the field of `Choices` named `choice`."""

    choice = ""


class ChoiceError(ValueError):
    """A refusal that the field of `Choices` named `choice` can lift."""

    def __init__(self, message: str, choice: str = "") -> None:
        super().__init__(message)
        self.choice = choice


def offer(text: str, choice: str) -> Offer:
    """Return a remark that points to a choice."""
    remark = Offer(text)
    remark.choice = choice
    return remark


def with_steps(remarks: Iterable[str], steps: Mapping[str, str]) -> tuple[str, ...]:
    """Follow each offer with the sentence that `steps` has for its choice.

    >>> with_steps(["Sorted.", offer("Depth is TVD.", "axis")], {"axis": "Use --axis."})
    ('Sorted.', 'Depth is TVD. Use --axis.')
    """
    return tuple(f"{text} {steps.get(getattr(text, 'choice', ''), '')}".strip() for text in remarks)


def with_step(error: ValueError, steps: Mapping[str, str]) -> str:
    """Return a refusal, followed by the sentence that `steps` has for its choice."""
    step = steps.get(error.choice) if isinstance(error, ChoiceError) else None
    return f"{error}. {step.removesuffix('.')}" if step else str(error)


def listed(items: Iterable[object], most: int = 5) -> str:
    """Return the first few items, and how many more there are.

    >>> listed("abc"), listed(range(9), 2)
    ('a, b, c', '0, 1 and 7 more')
    """
    words = [str(item) for item in items]
    return ", ".join(words[:most]) + (f" and {len(words) - most:,} more" if len(words) > most else "")
