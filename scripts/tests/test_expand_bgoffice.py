import io
import tarfile
from pathlib import Path

import pytest

from expand_bgoffice import Entry, SourceError, differences, expand, lexicon, read_source
from output import write_lexicon

ADJECTIVE = "Форми:\nосновна форма\nм.р., ед.ч.\nмн.ч., членувано\nзвателна форма\nразширена форма = (мн.ч.)\n"


def entries(folder: Path, word_class: str, description: str, inflection: str) -> list[Entry]:
    with tarfile.open(folder / "source.tar.gz", "w:gz") as tar:
        for name, text in {"description.dat": description, "bg001a.dat": inflection}.items():
            member = tarfile.TarInfo(f"bgoffice/data/{word_class}/{name}")
            member.size = len(data := text.encode("cp1251"))
            tar.addfile(member, io.BytesIO(data))
    return list(expand(read_source(folder / "source.tar.gz")))


def test_letter_classes_variants_and_gaps(tmp_path):
    source = "# Липсват степени.\nОкончания:\nя[лм], [^а]я.\nя?\nе?ите, я?ите # рядко\n-\nТест:\nцял\nДуми:\nбял\n"
    assert lexicon(entries(tmp_path, "adjective", ADJECTIVE, source)) == [
        ("бял", "бял", "adjective,m,sg,type001a"),
        ("белите", "бял", "adjective,pl,def,type001a"),
        ("бялите", "бял", "adjective,pl,def,type001a"),
    ]


def test_degrees_are_derived_and_left_out_of_the_check(tmp_path):
    found = entries(tmp_path, "various/adverb", "Форми:\nосновна форма", "Окончания:\n0\nДуми:\nтихо\nтихо")
    assert lexicon(found) == [
        ("тихо", "тихо", "adverb,type001a"),
        ("по-тихо", "тихо", "adverb,type001a,cmp"),
        ("най-тихо", "тихо", "adverb,type001a,sup"),
    ]
    reference = tmp_path / "reference.tsv"
    reference.write_bytes("тихо\tтихо\tvarious/adverb|основна форма\t001a\nextra\n".encode())
    assert differences(found, reference) == ["- extra"]


@pytest.mark.parametrize(
    ("form", "lemma", "slot", "inflection", "exists"),
    [
        ("четял", "чета", "мин.деят.несв.прич., ед.ч., м.р.", "145", True),
        ("четялият", "чета", "мин.деят.несв.прич., ед.ч., м.р., пълен член", "145", False),
        ("четелите", "чета", "мин.деят.несв.прич., мн.ч., членувано", "145", False),
        ("челият", "чета", "мин.деят.св.прич., ед.ч., м.р., пълен член", "145", True),
        ("четейки", "чета", "деепричастие", "145", True),
        ("познаейки", "позная", "деепричастие", "161a", False),
        ("познаещи", "позная", "сег.деят.прич., мн.ч.", "161a", False),
        ("познати", "позная", "мин.страд.прич., мн.ч.", "161a", True),
    ],
)
def test_forms_that_the_language_lacks_are_left_out(form, lemma, slot, inflection, exists):
    rows = lexicon([Entry(form, lemma, "verb", slot, inflection, gradable=False)])
    assert [row[0] for row in rows] == ([form] if exists else [])


def test_a_colloquial_plural_is_added_unless_it_is_another_word():
    slot = "сег.вр., 1л., мн.ч."
    found = [
        Entry("ходим", "ходя", "verb", slot, "173", gradable=False),
        Entry("врем", "вра", "verb", slot, "150", gradable=False),
        Entry("време", "време", "noun/neutral", "ед.ч.", "069", gradable=False),
    ]
    assert lexicon(found)[3:] == [("ходиме", "ходя", "verb,pres,p1,pl,type173,nonstandard")]


@pytest.mark.parametrize(
    ("description", "inflection", "cause"),
    [
        (ADJECTIVE, "Окончания:\n0\n0", "bg001a.dat: expected 4 endings"),
        (ADJECTIVE, "Окончания:\nен\nен\nните\n-\nДуми:\nнов", "bg001a.dat:7: 'нов' does not end in 'ен'"),
        ("Форми:\nдруго", "", "description.dat:2: unknown slot"),
    ],
)
def test_an_error_names_its_file(tmp_path, description, inflection, cause):
    with pytest.raises(SourceError, match=cause):
        entries(tmp_path, "adjective", description, inflection)


def test_a_failed_export_keeps_the_old_file(tmp_path):
    def failing():
        yield "a", "b", "c"
        raise SourceError

    (path := tmp_path / "lexicon.tsv").write_text("old")
    with pytest.raises(SourceError):
        write_lexicon(path, failing())
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
