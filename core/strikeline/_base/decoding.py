"""The one place where the bytes of a text file become text."""

import codecs
from pathlib import Path

from strikeline._base.errors import InputError

MAX_TEXT_BYTES = 1024**3
LEGACY_ENCODING = "cp1252"

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "an Excel workbook or a ZIP archive: save the sheet as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "an Excel or Word document: save it as CSV or plain text",
    b"\x1f\x8b": "a gzip archive: unpack it",
    b"%PDF": "a PDF document: ask for the table as text",
    b"{\\rtf": "a rich-text document: save it as plain text",
}


def read_text(path: Path) -> str:
    """A file's text with `\\n` line ends, from UTF-8, UTF-16 or UTF-32, marked or not, or else Windows-1252."""
    return decode(read_bytes(path), path.name)[0]


def read_bytes(path: Path, first: int | None = None) -> bytes:
    """A whole file within the size limit, or its `first` bytes."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is not a file. Name the file itself.")
        if first is None and (size := path.stat().st_size) > MAX_TEXT_BYTES:
            raise InputError(
                f"{path.name}: at {size / 1024**3:.1f} GB it is above the limit of {MAX_TEXT_BYTES / 1024**3:g} GB "
                "for a text file. Export fewer columns or a smaller area."
            )
        with path.open("rb") as file:
            return file.read(first)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}). Check its name and permissions.") from None


def decode(raw: bytes, name: str) -> tuple[str, str]:
    """The text of the file `name`, and the encoding that it was taken to have."""
    for signature, kind in _NOT_TEXT.items():
        if raw.startswith(signature):
            raise InputError(f"{name}: this is {kind}.")
    encoding = _wide_encoding(raw) or "utf-8"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{name}: it is cut short or not a text file. Save it again as UTF-8.") from None
        encoding = LEGACY_ENCODING
        text = raw.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")
    # DOS programs end a file with Ctrl-Z, and tape copies pad it with zeros. Joined files keep their marks.
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if "\x00" in text:
        raise InputError(f"{name}: this is not a text file. Export it as ASCII text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, encoding


def is_binary(head: bytes) -> bool:
    """Whether the start of a file is neither text nor a document that `decode` can name."""
    return b"\x00" in head.rstrip(b"\x00") and not _wide_encoding(head) and not head.startswith(tuple(_NOT_TEXT))


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
