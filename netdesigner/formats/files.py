"""Reading within the limits, and writing atomically."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name before any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_bytes(path: PathLike) -> bytes:
    """The file's content. Call it inside `naming`."""
    too_large = InputError(f"the file is past the limit of {MAX_FILE_BYTES // 10**6} MB")
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise too_large
            data = file.read(MAX_FILE_BYTES + 1)  # A pipe reports no size.
    except OSError as error:
        raise InputError(f"cannot be read: {_cause(error)}") from None
    if len(data) > MAX_FILE_BYTES:
        raise too_large
    return data


def validate_writable(path: PathLike) -> None:
    target = Path(os.path.realpath(path))
    try:
        if not target.parent.is_dir():
            cause = "its folder does not exist"
        elif target.exists() and not target.is_file():
            cause = "it is not a regular file"
        elif target.exists() and not os.access(target, os.W_OK):
            cause = "the file is read-only"
        elif not os.access(target.parent, os.W_OK):
            cause = "its folder is read-only"
        else:
            return
    except OSError as error:
        cause = _cause(error)
    raise InputError(f"{path}: cannot be written: {cause}")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path to write; on success it takes the place of `path` in one step."""
    validate_writable(path)
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".netdesigner-{uuid.uuid4().hex[:12]}{target.suffix}"
    try:
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {_cause(error)}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: PathLike, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def _cause(error: OSError) -> str:
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]
