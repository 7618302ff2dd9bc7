"""Users' text, made fit for the places where it is written."""

import unicodedata

_SPELLED = str.maketrans(
    {"Δ": "Delta ", "ε": "epsilon", "δ": "delta", "γ": "gamma", "ς": "sigma", "°": "deg", "−": "-", "–": "-", "µ": "u"}
    | {"ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "ß": "ss"}
)


def ascii_line(text: str) -> str:
    """One line of printable ASCII, for the headers of old formats."""
    letters = (c for c in unicodedata.normalize("NFKD", text.translate(_SPELLED)) if not unicodedata.combining(c))
    return " ".join("".join(c if " " <= c <= "~" else "?" if c.isprintable() else " " for c in letters).split())
