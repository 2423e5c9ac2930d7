"""Opening and saving files, for the File menu and for `echolattice FILE`."""

from collections.abc import Sequence
from dataclasses import replace

from engine.earth import PARTS, Acquisition, Traces, traces
from engine.files import (
    Kind,
    as_csv,
    as_segy,
    data_columns,
    decode,
    earth_columns,
    is_lesson,
    is_unicode,
    kind_of,
    model_columns,
    open_traces,
    open_well,
    read_arrivals,
    read_lesson,
    read_model,
    shown,
)
from explorer.derived import Snapshot
from explorer.derived.earth import acquisition, earth, polarity_words
from explorer.derived.forward import complete, model, response
from explorer.earth.blocking import NEW_MODEL, suited_wavelet, with_well
from explorer.earth.table import earth_changes
from explorer.frame.actions import Outcome
from explorer.frame.items import Button, Item
from explorer.frame.words import counted, figure
from explorer.invert.trace.opening import with_traces
from explorer.scene.model import check_model
from explorer.shell.documents import open_document
from explorer.shell.link import put_back

#: A download goes to the browser as one message, so longer traces are left to the command line.
MOST_SAVED_SAMPLES = 250_000


def open_file(s: Snapshot, content: bytes, name: str) -> Outcome:
    """Return what opening a file does to the scene. A `ValueError` says why it cannot be opened.

    The content alone tells what kind of file it is.
    """
    kind = kind_of(content)
    outcome = _opened(s, kind, content, name)
    if kind == "scene":
        return outcome
    return put_back(s, outcome.changes) or replace(outcome, changes={**outcome.changes, "left_out": ()})


def _opened(s: Snapshot, kind: Kind, content: bytes, name: str) -> Outcome:
    if kind == "lesson" and not is_lesson(decode(content)):
        read_lesson(decode(content))  # its complaint about the first line is the one that helps
    if kind in ("scene", "lesson") and (document := open_document(decode(content))):
        if is_unicode(content):
            return document
        doubt = "The file is not UTF-8, so some letters may be wrong. If they are, save it again as UTF-8."
        return replace(document, remark=f"{document.remark}\n{doubt}".strip())
    if kind == "log":
        return with_well(s, open_well(content, name))
    if kind == "trace":
        return with_traces(s, open_traces(content, name))
    if kind == "arrivals":
        arrivals, remarks = read_arrivals(content, name)
        opening = f"Opened {counted(len(arrivals.data), 'arrival')} from {shown(name, 80)}."
        return Outcome({"opened": arrivals, "page": "invert", "zoom": ()}, " ".join([opening, *remarks]))
    found = read_model(content)
    check_model(found.model.tau, found.model.R)
    changes = {**NEW_MODEL, "tau": found.model.tau, "R": found.model.R, "earth": None}
    changes |= suited_wavelet(s, float(found.model.tau.sum()))
    if found.earth is not None:
        changes |= {**earth_changes(found.earth), "page": s.page if s.page.startswith("earth") else "earth"}
    opening = f"Opened a model of {counted(found.model.layers, 'layer')} from {shown(name, 80)}."
    return Outcome(changes, "\n".join([opening, *found.remarks]))


def save_items() -> Sequence[Item]:
    """Return the File menu's entries that follow "Save scene"."""
    return [
        Button("Save model: τ, R (CSV)", save_model, name="save-model"),
        Button("Save earth table (CSV)", save_earth, name="save-earth"),
        Button("Save arrivals (CSV)", save_arrivals, name="save-arrivals"),
        Button("Save traces (CSV)", save_trace_table, name="save-traces"),
        Button("Save traces (SEG-Y)", save_segy, name="save-segy"),
    ]


def save_model(s: Snapshot) -> Outcome:
    """Download τ and R."""
    return Outcome(download=("model.csv", as_csv(model_columns(model(s)))))


def save_earth(s: Snapshot) -> Outcome:
    """Download the earth table."""
    remark = "The saved table is in SI units: m, m/s and kg/m³."
    return Outcome(remark=remark, download=("earth.csv", as_csv(earth_columns(earth(s)))))


def save_arrivals(s: Snapshot) -> Outcome:
    """Download the model's exact arrivals, as the inversion takes them."""
    data = response(s).data
    remark = f"Saved the model's {counted(len(data), 'exact arrival')}, in the paper's sign and geometry."
    if not complete(s) and len(data):
        remark += (
            f" They stop at {figure(data.sigma[-1], 4)} s; the command 'echolattice forward' goes further."
        )
    return Outcome(remark=remark, download=("arrivals.csv", as_csv(data_columns(data))))


def save_trace_table(s: Snapshot) -> Outcome:
    """Download the four traces. The full response is the column `amplitude`."""
    found, settings = _saved_traces(s)
    others = {part: getattr(found, part) for part in PARTS if part != "full"}
    columns = {
        "time": found.times,
        "amplitude": found.full,
        **others,
        "polarity": [s.polarity] * len(found.full),
    }
    return Outcome(remark=_about(s, settings), download=(f"traces-{s.polarity}.csv", as_csv(columns)))


def save_segy(s: Snapshot) -> Outcome:
    """Download the four traces as SEG-Y, the full response first."""
    found, settings = _saved_traces(s)
    named = {PARTS[part]: getattr(found, part) for part in sorted(PARTS, key=lambda part: part != "full")}
    source = f"{len(s.tau) - 1} layers" + (f", opened well: {s.well.name}" if s.well else "")
    content = as_segy(named, settings, source)
    return Outcome(remark=_about(s, settings), download=(f"traces-{s.polarity}.sgy", content))


def _saved_traces(s: Snapshot) -> tuple[Traces, Acquisition]:
    """Return the whole traces, at an interval that SEG-Y can hold."""
    settings = acquisition(s)
    interval = s.sample_interval or min(max(int(settings.dt * 1e6 + 1e-6), 1), 32_000)
    settings = replace(settings, dt=interval / 1e6)
    if settings.length(model(s)) / settings.dt > MOST_SAVED_SAMPLES:
        raise ValueError(
            f"these traces have more than {MOST_SAVED_SAMPLES:,} samples; under More on the Earth tab, "
            "set a larger sample interval or a shorter trace length"
        )
    return traces(model(s), settings), settings


def _about(s: Snapshot, settings: Acquisition) -> str:
    aliased = " That is too coarse for this wavelet, so they are aliased." * settings.aliased
    return f"Saved four traces in {polarity_words(s)}, sampled every {1000 * settings.dt:g} ms.{aliased}"
