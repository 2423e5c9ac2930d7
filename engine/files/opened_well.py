"""An opened well log, in a form that a scene can store."""

import base64
import zlib
from dataclasses import dataclass

from engine.files.curves import Well
from engine.files.kinds import read_well
from engine.files.text import MOST_BYTES, shown


@dataclass(frozen=True, eq=False)
class OpenedWell:
    """A well with the `file` name it came under, and that file's compressed content."""

    well: Well
    file: str
    packed: bytes

    @property
    def name(self) -> str:
        """The well's name, or else the file's."""
        return self.well.name or self.file


def open_well(content: bytes, file: str) -> OpenedWell:
    """Read a log and keep it whole, so that other curves can be chosen after a scene is saved."""
    return OpenedWell(read_well(content), shown(file, 80), zlib.compress(content, 1))


def well_as_json(opened: OpenedWell) -> dict[str, str]:
    """Return what `well_from_json` reads."""
    return {"file": opened.file, "las": base64.b64encode(opened.packed).decode()}


def well_from_json(stored: dict[str, str]) -> OpenedWell:
    """Read a stored well. It may unpack to no more than a file may hold."""
    try:
        content = zlib.decompressobj().decompress(base64.b64decode(stored["las"]), MOST_BYTES + 1)
    except zlib.error as error:
        raise ValueError("the stored log is damaged") from error
    return open_well(content, stored["file"])
