"""Bytes become lines of text, whatever their encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from splinefit.errors import InputError
from splinefit.limits import MAX_LINE_LENGTH
from splinefit.readers.source import Source

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's.
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FLAG = "--encoding (encoding= in Python)"


def line_blocks(source: Source, encoding: str | None, notes: list[str]) -> Iterator[list[str]]:
    """Yield the file's lines, some thousands at a time."""
    rest, count = "", 0
    for block in _decoded(source, encoding, notes):
        if "\0" in block or (count == 0 and _CONTROL.search(block, 0, 4096)):
            raise InputError(
                "it holds binary data, in no format that splinefit reads. Export the points as "
                f"CSV; or if it is text, name its encoding with {_FLAG}."
            )
        # Files that were joined keep their byte-order marks, and DOS ends a file with Ctrl-Z.
        text = rest + block.replace("\ufeff", "").replace("\x1a", "")
        held = "\r" if text.endswith("\r") else ""  # Its \n may open the next block.
        if "\r" in text:
            text = text.removesuffix("\r").replace("\r\n", "\n").replace("\r", "\n")
        lines = text.split("\n")
        if len(lines[0]) > MAX_LINE_LENGTH:  # Any other line lies within one block.
            raise InputError(
                f"line {count + 1} is longer than the limit of {MAX_LINE_LENGTH:,} characters. "
                "Give each point a line of its own."
            )
        rest = lines.pop() + held
        count += len(lines)
        yield lines
    if rest:
        yield [rest.removesuffix("\r")]


def plain_text(source: Source, encoding: str | None) -> bytes:
    """The whole file as other libraries' parsers expect it: UTF-8, with trimmed lines and LF."""
    blocks = line_blocks(source, encoding, [])
    return b"".join("".join(f"{line.strip()}\n" for line in lines).encode() for lines in blocks)


def _decoded(source: Source, encoding: str | None, notes: list[str]) -> Iterator[str]:
    stated = "utf-8" if source.is_decoded else encoding or evident_encoding(source.head)
    try:
        "".encode(stated or "utf-8")  # Also refuses codecs that are not for text.
        decoder = codecs.getincrementaldecoder(stated or "utf-8")()
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{_FLAG} names no known encoding: {encoding!r}. Try cp1252.") from None
    for block in chain(source.blocks(), [b""]):
        try:
            text = decoder.decode(block, final=not block)
        except UnicodeError as error:
            if stated:
                raise InputError(
                    f"it is cut short, or not {stated} text. Name its encoding with {_FLAG}."
                ) from None
            undecoded = getattr(error, "object", block)
            page = _code_page(undecoded)
            notes.append(f"The text is not UTF-8, and was read as {page}. {_FLAG} names another.")
            decoder = codecs.getincrementaldecoder(page)(errors="replace")
            text = decoder.decode(undecoded)
        yield text


def evident_encoding(head: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if head.startswith(marks):
            return encoding
    even, odd = head[0:4096:2], head[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None


def _code_page(block: bytes) -> str:
    """Guess a legacy code page. Digits are the same in all of them, so only names depend on it."""
    # A lone accent or degree sign gives a detector nothing to go on.
    if b"\0" in block or not re.search(rb"[\x80-\xff]{3}", block):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b"\n".join([line for line in block.splitlines() if not line.isascii()][:100])
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best and best.encoding in _CODE_PAGES else "cp1252"
