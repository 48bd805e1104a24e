#!/usr/bin/env python3
"""Expand the BGOffice word lists into lines of form, lemma, tag and lexeme.

The source is a tar archive with BGOffice's data/ folder. That has a folder for each word class, whose description.dat
names the slots of the paradigm. Each bgNNN.dat describes one inflection type: it lists an ending for every slot,
followed by the words of that type.
"""

import argparse
import lzma
import re
import sys
import tarfile
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from output import is_same_file, write_lexicon

BASE_SLOT = "основна форма"
SLOT_GRAMMEMES = {
    "ед.ч.": "sg", "мн.ч.": "pl", "бройна форма": "count", "звателна форма": "voc",
    "м.р.": "m", "ж.р.": "f", "ср.р.": "n", "мъжко": "m", "женско": "f",
    "членувано": "def", "непълен член": "def,shortart", "пълен член": "def,fullart",
    "1л.": "p1", "2л.": "p2", "3л.": "p3",
    "сег.вр.": "pres", "мин.св.вр.": "aor", "мин.несв.вр.": "imperf", "повелително наклонение": "imper",
    "сег.деят.прич.": "ptcp,prespt", "мин.деят.св.прич.": "ptcp,aorpt", "мин.деят.несв.прич.": "ptcp,imperfpt",
    "мин.страд.прич.": "ptcp,passpt", "деепричастие": "conv",
    "именителен падеж": "nom", "винителен падеж": "acc", "дателен падеж": "dat",
    "кратка форма": "clitic", "предложна форма (на ?)": "prepform",
    "мъжколична форма": "virile", "приблизителен брой": "approx", BASE_SLOT: "",
}  # fmt: skip
# Other classes take their grammemes from their folders' names.
CLASS_GRAMMEMES = {"various/names/various": "name,other", "various/names/names_and_families/names": "name,given",
                   "various/names/names_and_families/families": "name,surname"}  # fmt: skip
DEGREES = {"по-": "cmp", "най-": "sup"}
# The source marks a type that has no degrees of comparison only with a comment in its file.
NO_DEGREES = re.compile(r"#.*(няма|липсват)[^\n]*степен", re.IGNORECASE)
# The type of the prefixed verbs in -зная. They are perfective, but the source gives them every form of зная.
PERFECTIVE_TYPE = "161a"
TYPE_FILE = re.compile(r"bg(\d+[a-z]?)\.dat")


class SourceError(Exception):
    """The source is not laid out as expected."""


@dataclass(frozen=True)
class Entry:
    """One form of a word, with the source's names for its word class and slot."""

    form: str
    lemma: str
    word_class: str
    slot: str
    inflection: str
    gradable: bool

    def grammemes(self) -> list[str]:
        return [grammeme for part in self.slot.split(", ") for grammeme in SLOT_GRAMMEMES[part].split(",")]

    def exists(self) -> bool:
        """Whether the form exists in Bulgarian. The source fills some slots that the grammar leaves empty."""
        grammemes = self.grammemes()
        # The imperfect participle is used only in compound tenses, so it never takes the article.
        if "imperfpt" in grammemes and "def" in grammemes:
            return False
        # Only imperfective verbs have a present participle and a converb.
        return not (self.inflection == PERFECTIVE_TYPE and ("prespt" in grammemes or "conv" in grammemes))

    def tag(self) -> str:
        group = self.word_class.replace("various/names/", "name/").removeprefix("various/").replace("/", ",")
        slot = self.grammemes()
        # The suffix -вам forms imperfectives. It is the only indication of aspect within the largest verb type.
        if self.word_class == "verb" and self.lemma.endswith("вам"):
            slot.append("vam")
        return ",".join(filter(None, [CLASS_GRAMMEMES.get(self.word_class, group), *slot, f"type{self.inflection}"]))


def section(text: str, heading: str) -> list[tuple[int, str]]:
    """Returns the lines under a heading with their line numbers, without comments and blank lines."""
    lines, inside = [], False
    for number, raw in enumerate(text.splitlines(), 1):
        line = raw.partition("#")[0].strip()
        if line.endswith(":"):
            inside = line == heading
        elif line and inside:
            lines.append((number, line))
    return lines


def read_slots(name: str, text: str) -> list[str]:
    # A slot with `=` is a phrase or a copy of another slot, and has no ending of its own.
    lines = [(number, slot) for number, slot in section(text, "Форми:") if "=" not in slot]
    for number, slot in lines:
        if any(part not in SLOT_GRAMMEMES for part in slot.split(", ")):
            raise SourceError(f"{name}:{number}: unknown slot {slot!r}")
    return [slot for _, slot in lines]


def expand_type(name: str, text: str, slots: list[str]) -> Iterator[tuple[str, str, str]]:
    """The (form, lemma, slot) of every word in one inflection type."""
    endings = [line for _, line in section(text, "Окончания:")]
    if not endings or len(endings) != len(slots):
        raise SourceError(f"{name}: expected {len(slots)} endings, one for each slot, found {len(endings)}")
    # The first line is the ending to remove from the lemma to get the stem. A [class] in it matches one letter, and `?`
    # in the other endings stands for that letter.
    cut = endings[0].partition(",")[0].strip()
    pattern = re.compile("(.*)" + re.sub(r"(\[.*?\])", r"(\1)", "" if cut == "0" else cut))
    for number, lemma in section(text, "Думи:"):
        match = pattern.fullmatch(lemma)
        if not match:
            raise SourceError(f"{name}:{number}: {lemma!r} does not end in {cut!r}")
        stem, letter = match[1], "".join(match.groups()[1:])
        forms = [
            (stem + ending.replace("0", "").replace("?", letter), lemma, slot)
            for slot, variants in zip(slots[1:], endings[1:], strict=True)
            for ending in map(str.strip, variants.split(","))
            if ending != "-"
        ]
        yield from forms or [(lemma, lemma, BASE_SLOT)]


def read_source(archive: Path) -> dict[PurePosixPath, str]:
    """The descriptions and inflection types in the archive, by their path under data/."""
    files = {}
    with tarfile.open(archive) as tar:
        for member in tar:
            path = PurePosixPath(member.name)
            wanted = "data" in path.parts and (path.name == "description.dat" or TYPE_FILE.fullmatch(path.name))
            if wanted and member.isfile() and (file := tar.extractfile(member)):
                try:
                    files[PurePosixPath(*path.parts[path.parts.index("data") + 1 :])] = file.read().decode("cp1251")
                except UnicodeDecodeError as error:
                    raise SourceError(f"{path}: not CP1251 at byte {error.start}") from error
    if not any(TYPE_FILE.fullmatch(path.name) for path in files):
        raise SourceError("the archive has no files named data/**/bgNNN.dat")
    return files


def expand(files: dict[PurePosixPath, str]) -> Iterator[Entry]:
    for path, text in sorted(files.items()):
        if not (inflection := TYPE_FILE.fullmatch(path.name)):
            continue
        description = path.with_name("description.dat")
        if description not in files:
            raise SourceError(f"{description} is missing")
        word_class = str(path.parent)
        gradable = word_class in ("adjective", "various/adverb") and not NO_DEGREES.search(text)
        for form, lemma, slot in expand_type(str(path), text, read_slots(str(description), files[description])):
            yield Entry(form, lemma, word_class, slot, inflection[1], gradable)


def lexicon(entries: Iterable[Entry]) -> list[tuple[str, str, str]]:
    """Returns the distinct (form, lemma, tag) of the forms that exist, adding degrees and colloquial plurals."""
    rows: dict[tuple[str, str, str], None] = {}
    for entry in filter(Entry.exists, entries):
        tag = entry.tag()
        rows[entry.form, entry.lemma, tag] = None
        if entry.gradable:
            for prefix, degree in DEGREES.items():
                rows[prefix + entry.form, entry.lemma, f"{tag},{degree}"] = None
    return [*rows, *colloquial_plurals(rows)]


def colloquial_plurals(rows: Collection[tuple[str, str, str]]) -> Iterator[tuple[str, str, str]]:
    """The nonstandard first person plurals in -ме, such as ходиме for ходим, unless they spell another word."""
    forms = {form for form, _, _ in rows}
    for form, lemma, tag in rows:
        if tag.startswith("verb,pres,p1,pl") and form.endswith(("им", "ем")) and f"{form}е" not in forms:
            yield f"{form}е", lemma, f"{tag},nonstandard"


def lexeme_of(tag: str) -> str:
    """The inflection type in a tag. Words with the same lemma are different lexemes if their types differ."""
    return next(grammeme for grammeme in tag.split(",") if grammeme.startswith("type"))


def differences(entries: Iterable[Entry], reference: Path) -> list[str]:
    """The lines that only the expansion (+) or only the reference (-) has."""
    ours = {f"{e.form}\t{e.lemma}\t{e.word_class}|{e.slot}\t{e.inflection}" for e in entries}
    data = reference.read_bytes()
    theirs = set((lzma.decompress(data) if reference.suffix == ".xz" else data).decode().splitlines())
    return [f"+ {line}" for line in sorted(ours - theirs)] + [f"- {line}" for line in sorted(theirs - ours)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("archive", type=Path, help="a BGOffice archive, such as bgoffice-4.1-data.tar.gz")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="TSV", help="the lexicon to write")
    parser.add_argument(
        "--check",
        type=Path,
        metavar="TSV",
        help="fail unless the entries match this reference, whose columns are form, lemma, class|slot, type",
    )
    args = parser.parse_args()
    if any(is_same_file(args.output, source) for source in (args.archive, args.check) if source):
        sys.exit(f"{args.output}: the lexicon would overwrite an input")
    try:
        entries = list(expand(read_source(args.archive)))
    except (SourceError, tarfile.TarError, EOFError, OSError) as error:
        sys.exit(f"{args.archive}: {error}")
    if args.check:
        try:
            lines = differences(entries, args.check)
        except (lzma.LZMAError, UnicodeDecodeError, OSError) as error:
            sys.exit(f"{args.check}: {error}")
        if lines:
            sys.exit("\n".join([f"{args.check}: {len(lines):,} entries differ, among them", *lines[:20]]))
        print(f"{args.check}: the entries match", file=sys.stderr)
    try:
        count = write_lexicon(args.output, ((*row, lexeme_of(row[2])) for row in lexicon(entries)))
    except OSError as error:
        sys.exit(f"{args.output}: {error.strerror}")
    print(f"{args.output}: {count:,} entries", file=sys.stderr)


if __name__ == "__main__":
    main()
