"""How large an input may be."""

from netdesigner.model.base.errors import InputError

MAX_FILE_BYTES = 100_000_000
MAX_NODES = 100_000
MAX_LINKS = 1_000_000
MAX_DEPTH = 64


def validate_counts(nodes: int = 0, links: int = 0) -> None:
    for count, limit, things in ((nodes, MAX_NODES, "nodes"), (links, MAX_LINKS, "links")):
        if count > limit:
            raise InputError(f"{count:,} {things} are past the limit of {limit:,} {things}")


def validate_unpacked(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"unpacked, it is past the limit of {MAX_FILE_BYTES // 10**6} MB")
