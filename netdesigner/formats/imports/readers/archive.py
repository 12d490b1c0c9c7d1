"""The files in a .zip or .kmz archive, within the limit once unpacked."""

import io
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_unpacked
from netdesigner.model.base.wording import listed, quoted

_DAMAGE = (zipfile.BadZipFile, zlib.error, ValueError, EOFError, RuntimeError, OSError)


def members(reading: Reading, extensions: Collection[str]) -> Iterator[tuple[str, Reading]]:
    """The name and the reading of each file with one of these extensions."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(reading.data))
    except _DAMAGE:
        raise InputError("not a zip archive, or one that is cut off") from None
    validate_unpacked(sum(entry.file_size for entry in archive.infolist()))
    entries = {entry.filename.replace("\\", "/").lower(): entry for entry in archive.infolist()}

    def content(stem: str, extension: str) -> bytes | None:
        if (entry := entries.get(stem + extension)) is None:
            return None
        try:
            with archive.open(entry) as file:
                return file.read(entry.file_size)
        except _DAMAGE:
            raise InputError(f"{quoted(entry.filename)} is damaged or has a password") from None

    # macOS adds a file of its own, called ._name, for each real one.
    paths = [path for path in map(PurePosixPath, entries) if not path.name.startswith("._")]
    if not (wanted := [path for path in paths if path.suffix in extensions]):
        raise InputError(f"the archive holds no file that ends in {listed(extensions, 'or')}")
    for path in wanted:
        beside = partial(content, str(path.with_suffix("")))
        name = entries[str(path)].filename.replace("\\", "/")
        data = beside(path.suffix) or b""
        yield name, replace(reading, file=f"{reading.file}/{name}", data=data, beside=beside)
