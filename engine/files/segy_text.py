"""The text header of our own SEG-Y files, which says how their traces were made."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from engine.core import Geometry
from engine.earth import POLARITIES, Wavelet

MARK = "written by echolattice"
_NUMBER = r"\d+(?:\.\d+)?(?:e[-+]\d+)?"
_WAVELET = re.compile(
    rf"(Ricker|Ormsby|Klauder) (\S+) Hz, (?:zero phase|phase (-?{_NUMBER}) degrees)"
    rf"(?:, tapered to ({_NUMBER}) ms)?"
)


def recording_lines(wavelet: Wavelet | None, polarity: str | None, geometry: Geometry | None) -> list[str]:
    """Return the paragraphs that `stated_recording` reads."""
    words = {"Polarity": polarity and POLARITIES[polarity][1], "Wavelet": wavelet, "Geometry": geometry}
    return [f"{name}: {value}" for name, value in words.items() if value]


def text_header(paragraphs: Sequence[str], revision: int) -> bytes:
    """Return 40 numbered lines of 80 characters."""
    lines = [line for paragraph in paragraphs for line in textwrap.wrap(_ascii(paragraph), 76)][:38]
    lines += [""] * (38 - len(lines))
    lines += ["SEG Y REV1" if revision == 1 else "SEG-Y_REV2.0", "END TEXTUAL HEADER"]
    return "".join(f"C{n:2} {line:76}" for n, line in enumerate(lines, start=1)).encode("ascii")


def paragraphs_in(header: bytes) -> dict[str, str]:
    """Return the paragraphs of one of our text headers by their names; of any other, none."""
    text = header.decode("cp037" if header[:1] == b"\xc3" else "latin-1")
    if MARK not in text[:80]:
        return {}
    lines = "\n".join(text[start + 4 : start + 80].strip() for start in range(80, 3040, 80))
    parts = re.split(r"(?m)^([A-Z][a-z]+(?: \d+)?): ", lines)
    return {name: " ".join(words.split()) for name, words in zip(parts[1::2], parts[2::2], strict=True)}


def stated_recording(paragraphs: dict[str, str]) -> dict[str, Any]:
    """Return the `wavelet`, `polarity` and `geometry` that the paragraphs state.

    >>> stated_recording({"Wavelet": "Klauder 8-60 Hz, phase -30 degrees, tapered to 350 ms"})["wavelet"]
    Wavelet(kind='klauder', frequencies=(8.0, 60.0), phase=-30.0, length=0.35)
    """
    polarities = {words: name for name, (_, words) in POLARITIES.items()}
    geometries = {str(one): one for one in (Geometry(*flags) for flags in product((False, True), repeat=2))}
    stated: dict[str, Any] = {
        "polarity": polarities.get(paragraphs.get("Polarity", "")),
        "geometry": geometries.get(paragraphs.get("Geometry", "")),
    }
    if found := _WAVELET.fullmatch(paragraphs.get("Wavelet", "")):
        kind, frequencies, phase, length = found.groups()
        with suppress(ValueError):
            listed = [float(number) for number in re.findall(_NUMBER, frequencies)]
            seconds = float(length) / 1000 if length else None
            stated["wavelet"] = Wavelet(kind.lower(), listed, float(phase or 0), seconds)
    return stated


def _ascii(text: str) -> str:
    """Spell `text` in the letters that EBCDIC has."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "".join(letters).encode("ascii", errors="replace").decode()
