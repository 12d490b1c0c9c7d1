"""QAPLIB .dat: a size, then two square matrices, of which one holds distances."""

import re
from itertools import islice
from pathlib import Path

import numpy as np

from netdesigner.formats.imports.columns.header_detection import ROW_LABEL
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.wording import quoted

_WORD = re.compile(r"\S+")


def read_qaplib(reading: Reading) -> list[Layer]:
    text = reading.text()
    words = _WORD.finditer(text)
    first = next(words)[0]
    if not (first.isdecimal() and len(first) < 10 and int(first) > 1):
        raise InputError(f"not QAPLIB: it must start with the number of nodes, not {quoted(first)}")
    size = int(first)
    validate_counts(size, size * (size - 1) // 2)
    values = []
    for word in islice(words, 2 * size**2 + 3):
        try:
            values.append(float(word[0]))
        except ValueError:
            line = text.count("\n", 0, word.start()) + 1
            raise InputError(f"line {line}: {quoted(word[0])} is not a number") from None
    # Some files give the best known value beside the size.
    beside = len(text.lstrip()[:200].splitlines()[0].split()) - 1
    if beside == len(values) % size**2 <= 2:
        del values[:beside]
    if len(values) not in (size**2, 2 * size**2):
        found = "more" if len(values) > 2 * size**2 else f"{len(values):,}"
        raise InputError(f"two matrices of size {size} need {2 * size**2:,} numbers, not {found}")
    matrices = np.array(values).reshape(-1, size, size)
    layers = [_layer(reading, *pair) for pair in zip(("first", "second"), matrices, strict=False)]
    faults = [_unlike_distances(matrix) for matrix in matrices]
    if len(set(faults)) == 2:
        best = layers[faults.index(min(faults))]
        layers[faults.index(max(faults))].role = "skip"
        reading.warn(f"the {best.name} matrix looks the more like distances (--layer chooses)")
    return layers


def _layer(reading: Reading, name: str, matrix: np.ndarray) -> Layer:
    headers = [ROW_LABEL, *map(str, range(1, len(matrix) + 1))]
    layer = Layer(reading.file, name, f"{name} matrix", role="matrix", declared_headers=headers)
    layer.in_graph, layer.settings = True, {"name": Path(reading.file).stem}
    for number, row in enumerate(matrix.tolist(), 1):
        layer.add(dict(zip(headers, [str(number), *row], strict=True)), number)
    return layer


def _unlike_distances(matrix: np.ndarray) -> int:
    """Distances are 0 only on the diagonal, and no detour is shorter; count the exceptions."""
    sample = np.nan_to_num(matrix[:120, :120], posinf=0, neginf=0).clip(-1e150, 1e150)
    shortest = (sample[:, :, None] + sample[None, :, :]).min(axis=1)
    return int((shortest < sample).sum() + ((sample == 0) != np.eye(len(sample))).sum())
