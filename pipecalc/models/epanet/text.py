"""Read the text of an .inp file and prepare it for the EPANET engine."""

import io
import re

from pipecalc.errors import InputError, quoted, require
from pipecalc.models.epanet.lines import (
    ALIAS,
    WORD,
    check_lines,
    sections_of,
    with_patterns_wrapped,
)
from pipecalc.provenance import note_file
from pipecalc.tables.text import decoded, reading, repaired_as_cp1252

_MAX_BYTES = 200_000_000
_LONGEST_NAME = 31  # the engine counts bytes, where the program that wrote the file counted letters
_SPACES = "[\xa0\u2007\u2009\u202f\u3000]"
_GROUPED_NUMBER = re.compile(rf"(?<!\S)[0-9]{{1,3}}{_SPACES}[0-9]{{3}}(?![0-9])")
_INVISIBLE = "[\u200b-\u200f\u2060\ufeff]"
_ALIAS = re.compile(rf"{ALIAS}[0-9]+")
# Lines that would have the engine read or write another file.
_FILE_LINES = re.compile(
    r"(?im)^[ \t]*(?:hydr\w*[ \t]+(?:use|save)\b|file[ \t]+(?![-0-9])\S+[ \t]*(?:;|$)).*"
)


class ModelText:
    """A model's text. A name that the engine would misread has an alias while the engine runs."""

    def __init__(self, path: str, encoding: str | None) -> None:
        with reading(), open(path, "rb") as file:
            content = file.read(_MAX_BYTES + 1)
            require(len(content) <= _MAX_BYTES, "it is larger than 200 MB")
            note_file(path, content)
            text = repaired_as_cp1252(decoded(io.BytesIO(content), content[:4096], encoding).read())
        text = re.sub("\r+\n?", "\n", text).replace("\0", " ")
        is_ascii = text.isascii()
        text = text if is_ascii else _with_plain_numbers(text)
        self._aliases: dict[str, str] = {}
        text = text if is_ascii and '"' not in text else WORD.sub(self._plain_word, text)
        self._names = {alias: name for name, alias in self._aliases.items()}
        # The engine would read this option, which some programs write, as the specific gravity.
        self.text = re.sub(r"(?im)^[ \t]*specific[ \t]+(?=visc)", "", _FILE_LINES.sub("", text))
        try:
            check_lines(self.text)
        except InputError as error:
            raise InputError(self.restored(str(error))) from None
        self.sections = sections_of(self.text)
        self.for_engine = with_patterns_wrapped(self.text, self.sections)

    def _plain_word(self, word: re.Match[str]) -> str:
        """After a word in quotes, the engine would read on into what is left of the last line."""
        is_quoted = len(word[0]) > 2 and word[0][0] == word[0][-1] == '"' and ";" not in word[0]
        name = word[0][1:-1] if is_quoted else word[0]
        needs_quotes = is_quoted and (" " in name or "\t" in name)
        if needs_quotes or len(name) <= _LONGEST_NAME < len(name.encode()):
            return self._aliases.setdefault(name, f"{ALIAS}{len(self._aliases)}")
        return name

    def restored(self, text: str) -> str:
        """Replace the aliases in a name or message from the engine with the original names."""
        return _ALIAS.sub(lambda m: self._names.get(m[0], m[0]), text) if self._names else text

    @property
    def settings(self) -> dict[str, float]:
        """The numbers that [STATUS] gives to links. A closed link has zero."""
        lines = (words for _, words in self.sections["[STATUS]"])
        last = {
            self.restored(words[0]): words[-1].upper().replace("CLOSED", "0") for words in lines
        }
        return {name: float(x) for name, x in last.items() if re.fullmatch(r"[0-9]*\.?[0-9]+", x)}

    @property
    def default_pattern(self) -> str:
        """The name that [OPTIONS] gives as the default pattern, or an empty string."""
        lines = (words for _, words in self.sections["[OPTIONS]"])
        names = [words[1] for words in lines if words[1:] and words[0].upper().startswith("PATT")]
        return self.restored("".join(names[-1:]))

    def errors_in(self, report: str) -> str:
        """Return the first five errors in the engine's report, each with the line at fault."""
        lines = [line.split() for line in self.text.split("\n")]
        messages = []
        found = re.findall(r"(?m)^ *(Error (?!200)\d+:.*)(?:(?<=:)\n(.*))?", report)
        for error, faulty_line in found[:5]:
            words = faulty_line.split()
            place = f"line {lines.index(words) + 1}: " if words and words in lines else ""
            shown = quoted(self.restored(" ".join(words))) if words else ""
            messages.append(f"{place}EPANET's {' '.join(error.split())} {shown}".strip())
        return self.restored("\n  ".join(messages))


def _with_plain_numbers(text: str) -> str:
    """Replace a word processor's minus signs and spaces, at which the engine would end a number."""
    is_data = False
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("["):
            is_data = not line.lstrip().upper().startswith(("[TITLE", "[LABEL"))
        if is_data and (grouped := _GROUPED_NUMBER.search(line.partition(";")[0])):
            raise InputError(
                f"line {number}: {quoted(grouped[0])} may be one number or two. Remove the "
                "no-break space, or type an ordinary space."
            )
    text = re.sub(_SPACES, " ", re.sub(_INVISIBLE, "", text))
    return re.sub(r"(?:(?<=\s)|(?<=[0-9][eE]))[−–‐‑](?=[0-9.])", "-", text)
