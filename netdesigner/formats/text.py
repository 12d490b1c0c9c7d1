"""Bytes to text, in the encodings that people's programs write."""

import codecs
import re
from collections.abc import Callable

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp850",
    "mac_roman", "cp932", "gb18030", "cp949", "cp950",
]  # fmt: skip
# Western text has accents one or two at a time, and no signs or capitals inside its words.
_NOT_WESTERN = re.compile("[^\x00-\x7f]{4}|[a-z][‚ƒ„†‡ˆ‰‹˜¡¢£¤¥¦§¨¬¯³¸¹¼½¾¿ŒŽŸÀ-Þ][a-z]|\ufffd")
_STRAY = re.compile("[\udc80-\udcff]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def decode(data: bytes, note: Callable[[str], None], encoding: str | None = None) -> str:
    """A byte-order mark decides, then `encoding`, then UTF-8. A guess beyond that is noted."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = known or _unmarked_utf16(data) or encoding
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"{quoted(known)} is not a known encoding; write it like cp1252") from None
    except UnicodeError as error:
        if known:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"line {line}: the text is not valid {known}") from None
        text, guess = _guessed(data)
        note(
            f"the text is not UTF-8 and was read as {guess}; "
            "if names look wrong, choose the encoding (--encoding)"
        )
    if (at := text.find("\x00")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise InputError(f"line {line}: there is a NUL character, so this is not a plain text file")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _guessed(data: bytes) -> tuple[str, str]:
    """The text, and what it was read as."""
    text = data.decode(errors="surrogateescape")
    sample = text[:1_000_000]
    strays = len(_STRAY.findall(sample))
    # Other encodings seldom pass for UTF-8, so here a few bytes were pasted into a UTF-8 file.
    if len(sample) - len(sample.encode("ascii", "ignore")) >= 3 * strays > 0:
        western = {
            0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
        }
        return text.translate(western), "a mixture of UTF-8 and cp1252"
    guess = guess_code_page(data)
    return data.decode(guess, errors="replace"), guess


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def guess_code_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = data[start : start + 200_000].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    if not _NOT_WESTERN.search(sample.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def xml_safe(text: str) -> str:
    """Replace the control characters that XML, and so a workbook, cannot hold."""
    return _NOT_XML.sub("\ufffd", text)
