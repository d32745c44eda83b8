"""Replacements for characters that a terminal or LaTeX cannot show."""

# Each character's plain spelling, and its TeX.
SYMBOLS = {
    "α": ("alpha", r"\alpha"),
    "β": ("beta", r"\beta"),
    "δ": ("delta", r"\delta"),
    "ε": ("e", r"\varepsilon"),
    "η": ("eta", r"\eta"),
    "θ": ("theta", r"\theta"),
    "κ": ("kappa", r"\kappa"),
    "μ": ("u", r"\mu"),
    "ν": ("nu", r"\nu"),
    "π": ("pi", r"\pi"),
    "ρ": ("rho", r"\rho"),
    "τ": ("tau", r"\tau"),
    "Δ": ("d", r"\Delta"),
    "Σ": ("sum ", r"\Sigma"),
    "²": ("^2", "{}^{2}"),
    "³": ("^3", "{}^{3}"),
    "⁺": ("+", "{}^{+}"),
    "°": ("deg", r"{}^{\circ}"),
    "·": ("*", r"\cdot"),
    "×": ("x", r"\times"),
    "−": ("-", "-"),
    "±": ("+/-", r"\pm"),
    "≤": ("<=", r"\le"),
    "≥": (">=", r"\ge"),
    "→": ("->", r"\to"),
    "∝": ("~", r"\propto"),
    "√": ("sqrt", r"\surd"),
    "…": ("...", r"\dots"),
}


def fitted(text: str, encoding: str) -> str:
    """Return the text, replacing each character that the encoding cannot represent.

    >>> fitted("ε/D ≤ 0.05 at 20 °C", "ascii")
    'e/D <= 0.05 at 20 degC'
    """
    if text.isascii():
        return text
    return "".join(c if c.encode(encoding, "ignore") else stand_in(c) for c in text)


def stand_in(character: str) -> str:
    import unicodedata

    if character in SYMBOLS:
        return SYMBOLS[character][0]
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
