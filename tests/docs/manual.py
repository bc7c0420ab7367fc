"""The pages of the manual, and the fenced blocks in them."""

import re
import textwrap
from typing import NamedTuple

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.M | re.S)
NUMBER = re.compile(r"[-+]?\d+(?:\.\d*)?(?:e[-+]?\d+)?")


class Block(NamedTuple):
    place: str
    language: str
    text: str
    output: str  # the text block right after it


def output_at(text, end):
    following = FENCE.match(text, end + 2)
    return following[3] if following and following[2] == "text" else ""


def blocks(page, *languages):
    text = page.read_text()
    return [Block(f"{page.name}:{text.count(chr(10), 0, found.start()) + 1}", found[2],
                  textwrap.dedent(found[3]), output_at(text, found.end()))
            for found in FENCE.finditer(text) if found[2] in languages]


def all_blocks(*languages):
    return [block for page in PAGES for block in blocks(page, *languages)]


def prose(page):
    return FENCE.sub("", page.read_text())


def anchors(page):
    """As GitHub and GitLab make them from headings."""
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


def session(text):
    """The commands of a console block, and the lines that it shows them print."""
    commands, shown = [], []
    for line in text.replace("\\\n", "").splitlines():
        if line.startswith("$ "):
            commands.append(line[2:])
        elif line.strip() not in ("", "..."):
            shown.append(line)
    return "\n".join(commands), shown


def same_number(shown, printed):
    """To 1e-3, or the last digit shown. A number like 3e-07 is an error estimate."""
    if re.fullmatch(r"\d(\.\d)?e-\d+", shown):
        return abs(float(printed)) <= 30 * float(shown) + 1e-9
    decimals = re.fullmatch(r"[-+]?\d+\.(\d+)", shown)
    # Two numbers rounded alike may differ by a whole unit; a longer one by only half.
    units = 1.01 if len(printed) <= len(shown) else 0.51
    last_digit = units * 10.0 ** -len(decimals[1]) if decimals else 0
    return abs(float(shown) - float(printed)) <= max(1e-3 * abs(float(shown)), last_digit)


def same_line(shown, printed):
    return (NUMBER.sub("#", shown).split() == NUMBER.sub("#", printed).split()
            and all(map(same_number, NUMBER.findall(shown), NUMBER.findall(printed))))


def first_missing(shown, output):
    """The first of the lines shown that the output lacks, taking them in order."""
    printed = iter(output.splitlines())
    return next((line for line in shown if not any(same_line(line, one) for one in printed)), None)
