"""Find the lines of an .inp file that the engine would complete, cut short or ignore."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from pipecalc.errors import InputError, quoted

Sections = defaultdict[str, list[tuple[int, list[str]]]]  # the number and words of each line
WORD = re.compile(r'"[^"\n]*"|[^ \t\n;]+')
ALIAS = "pipecalc~"  # with a number, this stands for a word that the engine would misread
# For each section that affects the flows: the words of a line that are always numbers.
_NUMBERS = {
    "[JUNCTIONS]": slice(1, 3),
    "[RESERVOIRS]": slice(1, 2),
    "[TANKS]": slice(1, 7),
    "[PIPES]": slice(3, 7),
    "[VALVES]": slice(3, 4),
    "[DEMANDS]": slice(1, 2),
    "[EMITTERS]": slice(1, 2),
    "[LEAKAGE]": slice(1, 3),
    "[STATUS]": slice(1, 2),
    "[CURVES]": slice(1, 3),
    "[PATTERNS]": slice(1, None),
    "[CONTROLS]": slice(2, 3),
    **dict.fromkeys(("[PUMPS]", "[ENERGY]", "[OPTIONS]", "[TIMES]"), slice(0)),
}
# In these sections, a number follows one of these words.
_BEFORE_A_NUMBER = {
    "[PUMPS]": "(?i)power|speed",
    "[VALVES]": "(?i)(prv|psv|pbv|fcv|tcv|pcv)$",
    "[CONTROLS]": "(?i)above|below",
    "[OPTIONS]": "(?i)mult|grav|visc|expon|pressure",
}
_LONGEST_LINE = 1023  # the bytes that the engine reads as one line
_MULTIPLIERS_IN_A_LINE = 12  # the engine would drop those after the 39th
_PARTLY_OPEN = r"0?\.0*[1-9]|[1-9][0-9]|[2-9]"  # the start of a setting other than 0 or 1
_STATUS = "(?i)(open|closed)$"


def lines_of(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Yield the number, the section and the words of each line that is not blank or a comment."""
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        data = line.partition(";")[0]
        if words := WORD.findall(data) if '"' in data else data.split():
            section = words[0].upper() if words[0].startswith("[") else section
            yield number, section, words


def check_lines(text: str) -> None:
    """Raise InputError at the first line that the engine would misread with no error."""
    has_ended, is_ascii, pipes = False, text.isascii(), set()
    sizes = [len(line.encode(errors="replace")) for line in text.split("\n")]
    for number, section, words in lines_of(text):
        has_ended |= section.startswith("[END")
        if section not in _NUMBERS:
            continue
        if words[0].startswith("["):
            fault = "has data beside its heading" if _holds_data(section, words[1:]) else ""
        elif has_ended:
            fault = "comes after [END], so it would not be read"
        elif sizes[number - 1] > _LONGEST_LINE and section != "[PATTERNS]":
            fault = "is so long that EPANET would read its end as another line. Split it"
        elif section == "[STATUS]" and words[0] in pipes and not words[-1].isalpha():
            fault = "gives a pipe a setting, which has no effect. Write Open or Closed"
        else:
            fault = _fault_in(section, words) or ("" if is_ascii else _cut_number(section, words))
        if section == "[PIPES]":
            pipes.add(words[0])
        if fault:
            raise InputError(f"line {number} {fault}.")


def _holds_data(section: str, words: list[str]) -> bool:
    """Whether the words beside a heading are more than the names of its columns."""
    if section in ("[STATUS]", "[OPTIONS]"):
        return bool(words) and words[0].upper() != "ID"
    return bool(re.search("[0-9]", "".join(words)))


def _fault_in(section: str, words: list[str]) -> str:
    """Say what is wrong with the words of one line, or return an empty string."""
    if section in ("[PIPES]", "[VALVES]") and len(words) < 6:
        return f"has only {len(words)} of the 6 values that {section} needs"
    if section == "[TANKS]" and len(words) == 3:
        return "has only 3 of the 6 values that a tank needs, so its level would not be read"
    if '""' in words[:-1]:
        return "has an empty value in quotation marks. Give the value"
    is_open_anyway = "".join(words[4:5]).upper() == "GPV" and words[-1].upper() == "OPEN"
    if section == "[VALVES]" and re.match(_STATUS, words[-1]) and not is_open_anyway:
        return (
            "gives a valve's status, which is read only in [STATUS], where it overrides the "
            "setting. To use the setting, delete the status"
        )
    if section == "[STATUS]" and words[2:] and re.match(_STATUS, words[1]):
        return "has a word after the status. Give either a status or a setting"
    is_plain = len(words) < 3 or "".join(words[:2]).isdigit()
    if section == "[STATUS]" and not is_plain:
        return "has three words. Give a link's name, and then its status or its setting"
    if section == "[PIPES]" and re.match("(?i)(open|closed|cv)$", "".join(words[8:9])):
        return "gives a pipe two statuses"
    if section == "[CONTROLS]" and {"AND", "OR"} & {word.upper() for word in words[6:]}:
        return "has two conditions, but a control takes one. A rule may have more"
    if section == "[PUMPS]" and len(words) % 2 == 0 and "".join(words[3:4]).isalpha():
        return f"ends with {quoted(words[-1])}. Follow each keyword with a space and one value"
    if section == "[CURVES]" and re.match("[-+.0-9]", "".join(words[3:4])):
        return "has more than one point of a curve. Put each point on a line of its own"
    return _fault_in_option(words) if section == "[OPTIONS]" else ""


def _fault_in_option(words: list[str]) -> str:
    has_two_words = re.match("(?i)demand|specific|emitter|minimum|required", words[0])
    if words[0].startswith(ALIAS):
        return "would be ignored. Remove its quotation marks"
    if "=" in words[0] or (has_two_words and not words[2:]):
        return "would be ignored. Separate an option's words and its value with spaces"
    return ""


def _cut_number(section: str, words: list[str]) -> str:
    """Describe a number that the engine would end at a character outside ASCII, if there is one."""
    numbers = words[_NUMBERS[section]]
    if keyword := _BEFORE_A_NUMBER.get(section):
        start = 3 if section in ("[PUMPS]", "[VALVES]") else 0
        pairs = pairwise(words[start:])
        numbers += [word for before, word in pairs if re.match(keyword, before)]
    if section == "[ENERGY]" and re.match(r"(?i)glob\w* eff", " ".join(words)):
        numbers += words[2:]
    for word in (word for word in numbers if not word.isascii()):
        return f"has {quoted(word)}, and EPANET would read only the start of it as a number"
    return ""


def with_patterns_wrapped(text: str, sections: Sections) -> str:
    """Continue each long line of a pattern on further lines, so that the engine reads it whole."""
    lines, step = text.split("\n"), _MULTIPLIERS_IN_A_LINE
    for number, (name, *multipliers) in sections["[PATTERNS]"]:
        if len(multipliers) > step:
            starts = range(0, len(multipliers), step)
            lines[number - 1] = "\n".join(
                " ".join([name, *multipliers[at : at + step]]) for at in starts
            )
    return "\n".join(lines)


def sections_of(text: str) -> Sections:
    """Collect the lines of data in each section."""
    sections: Sections = defaultdict(list)
    for number, section, words in lines_of(text):
        if not words[0].startswith("["):
            sections[section].append((number, words))
    return sections


def lost_inputs(rows: Sections) -> Iterator[str]:
    """Describe each line that is valid, but that the engine drops or applies to no purpose."""
    statuses = {words[0]: words[-1].upper() for _, words in rows["[STATUS]"]}
    tanks = {words[0]: words for _, words in rows["[TANKS]"]}
    fixed = {words[0] for _, words in rows["[RESERVOIRS]"]}
    fixed |= {
        name
        for name, words in tanks.items()
        if re.fullmatch(r"[0.]*", "".join(words[5:6])) and words[7:8] in ([], ["*"])  # no volume
    }
    pipes = {words[0] for _, words in rows["[PIPES]"]}
    for number, words in rows["[CONTROLS]"]:
        if "".join(words[1:2]) in pipes and re.match(_PARTLY_OPEN, "".join(words[2:3])):
            yield f"The control in line {number} gives a pipe a setting, which only opens it."
        if words[3:6] and words[3].upper() == "IF" and "".join(words[5:6]) in fixed:
            yield f"The control in line {number} tests a level that is fixed, so it always acts."
    for number, words in rows["[PUMPS]"]:
        if {"HEAD", "POWER"} <= {word.upper() for word in words[3::2]}:
            yield f"The pump in line {number} has a HEAD and a POWER, but only the last is used."
    for number, words in rows["[VALVES]"]:
        kind, minor = words[4].upper(), re.search("[1-9]", "".join(words[6:7]))
        setting = statuses.get(words[0], words[5])
        if setting == "CLOSED" or (setting == "OPEN" and kind != "GPV"):
            continue
        if kind == "PCV" and not minor and not re.fullmatch(r"(100|0)(\.0*)?", setting):
            yield f"The PCV in line {number} has no minor loss, so its opening has no effect."
        if minor and (kind == "GPV" or (kind == "TCV" and not re.search("[1-9]", setting))):
            yield f"The minor loss of the {kind} in line {number} is ignored."
    for number, words in (*rows["[DEMANDS]"], *rows["[EMITTERS]"]):
        if (words[0] in tanks or words[0] in fixed) and re.search("[1-9]", "".join(words[1:2])):
            yield f"The outflow in line {number} is on a tank or a reservoir, so it is ignored."
    for section, things in (("[EMITTERS]", "emitters"), ("[LEAKAGE]", "leaks")):
        for name, count in Counter(words[0] for _, words in rows[section]).items():
            if count > 1:
                yield f"{name} has {count} {things}, but only the last is used. Add them up."
    stated = {(words[0], words[5]) for _, words in rows["[PIPES]"]}
    for number in [n for n, words in rows["[ROUGHNESS]"] if tuple(words) not in stated][:1]:
        yield f"[ROUGHNESS] is ignored, from line {number}. Give each roughness in [PIPES]."
