"""The script runs on the samples here, in place of treebanks. It needs the `flexia` command."""

import os
import re
import shutil
from pathlib import Path

import pytest

import measure_accuracy
from accuracy import annotating, conllu, markdown
from accuracy.annotating import Decision
from accuracy.runner import MeasurementError, Runner
from measure_accuracy import ROOT, TABLES, main

SAMPLE = (ROOT / "ud-data/sample-ru.conllu").read_text("utf-8")
EMPTY_PAGE = "Before.\n<!-- table: headline -->\n<!-- /table: headline -->\nAfter.\n"
SPLIT_WORD = "1\tкого\tкто-нибудь\tPRON\t_\tTypo=Yes\t0\troot\t_\t_\n2\tнибудь\t_\tX\t_\t_\t1\tgoeswith\t_\t_\n\n"


@pytest.fixture
def readme(tmp_path, monkeypatch):
    """A page with an empty headline table, in a folder that is also that of the treebanks."""
    for treebank, language in [("bg-btb", "bg"), ("ru-taiga", "ru")]:
        (tmp_path / treebank).mkdir()
        shutil.copy(ROOT / f"ud-data/sample-{language}.conllu", tmp_path / treebank / "test.conllu")
    monkeypatch.setenv("FLEXIA_DATA", str(tmp_path))
    monkeypatch.setenv("FLEXIA", os.environ.get("FLEXIA", "flexia"))
    monkeypatch.setattr(measure_accuracy, "ROOT", tmp_path)
    (tmp_path / "README.md").write_text(EMPTY_PAGE, "utf-8")
    return tmp_path / "README.md"


def test_the_check_fails_on_one_stale_digit_and_writes_nothing(readme, capsys):
    main(["headline"])
    fresh = readme.read_text("utf-8")
    assert fresh.startswith("Before.\n") and fresh.endswith("After.\n")
    main(["--check", "headline"])

    stale = re.sub(r"\d(?= \|\n)", lambda digit: str((int(digit[0]) + 1) % 10), fresh, count=1)
    readme.write_text(stale, "utf-8")
    capsys.readouterr()
    with pytest.raises(SystemExit, match=r"stale tables.*measure_accuracy\.py headline"):
        main(["--check", "headline"])
    assert "\n+| `bg` | BTB |" in capsys.readouterr().out
    assert readme.read_text("utf-8") == stale

    main(["headline"])
    assert readme.read_text("utf-8") == fresh


def test_gold_syntax_does_not_help_the_tagger(readme):
    pages = []
    for gold in [SPLIT_WORD, SPLIT_WORD.replace("goeswith", "dep")]:
        (readme.parent / "ru-taiga/test.conllu").write_text(gold, "utf-8")
        main(["headline"])
        pages.append(readme.read_text("utf-8"))
    assert pages[0] == pages[1] != EMPTY_PAGE


def test_a_missing_or_broken_treebank_is_named_and_the_page_stays(readme):
    treebank = readme.parent / "ru-taiga/test.conllu"
    treebank.write_text("# text = да\n1\tда\n\n", "utf-8")
    with pytest.raises(SystemExit, match="failed: .*columns"):
        main(["headline"])
    treebank.unlink()
    with pytest.raises(SystemExit, match="ru-taiga/test.conllu"):
        main(["headline"])
    assert readme.read_text("utf-8") == EMPTY_PAGE


def test_an_unknown_name_is_refused(readme, capsys):
    with pytest.raises(SystemExit):
        main(["--check", "headlines"])
    assert "no table is called headlines" in capsys.readouterr().err


def test_the_marks_in_the_docs_are_those_of_the_script():
    marked = [
        (page.relative_to(ROOT).as_posix(), name)
        for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
        for name in re.findall(r"^<!-- table: (.+) -->$", page.read_text("utf-8"), re.MULTILINE)
    ]
    assert sorted(marked) == sorted((table.file, table.name) for table in TABLES if table.file.endswith(".md"))


@pytest.mark.parametrize("page", ["No marks.\n", "<!-- table: headline -->\nNo end.\n", EMPTY_PAGE * 2])
def test_a_table_needs_one_pair_of_marks(page):
    with pytest.raises(MeasurementError, match="table: headline"):
        markdown.with_table(page, "headline", "")


def test_a_cached_result_lasts_until_the_binary_or_an_input_changes(tmp_path):
    binary, corpus = tmp_path / "binary", tmp_path / "corpus"

    def result(binary_text: str, corpus_text: str, fresh: int, flag: str = "-a") -> int:
        binary.write_text(binary_text)
        corpus.write_text(corpus_text)
        return Runner(binary, Path(), tmp_path, tmp_path).cached_json([flag, corpus], lambda: fresh)

    assert [result("a", "a", 1), result("a", "a", 2)] == [1, 1]
    assert [result("b", "a", 3), result("a", "b", 4), result("a", "a", 5, flag="-b")] == [3, 4, 5]


def test_blanking_leaves_ids_forms_comments_and_misc():
    gold = "# text = a\tb\tc\n1\t#\t#\tSYM\tS\tA=B\t0\troot\t0:root\tSpaceAfter=No\n\n"
    assert conllu.blanked(gold) == "# text = a\tb\tc\n1\t#\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n\n"
    assert conllu.blanked("1\tдня\tдень\tNOUN\tCase=Gen\n\n") == "1\tдня\t_\t_\t_\n\n"


def test_confidence_figures_on_a_worked_example():
    # The gap is 0.25 on four words and 0.125 on sixteen. Two of the four errors are on the two least sure words.
    decisions = [Decision(0.25, right) for right in [False, False, True, True]]
    decisions += [Decision(1.0, right) for right in [False] * 2 + [True] * 14]
    assert annotating.calibration_error(decisions) == pytest.approx(15)
    assert annotating.errors_in_least_sure_tenth(decisions) == pytest.approx(50)


def test_planting_changes_the_case_on_just_the_lines_that_it_names():
    spoilt, planted = annotating.plant_wrong_cases(SAMPLE, 10)
    pairs = zip(SAMPLE.split("\n"), spoilt.split("\n"), strict=True)
    assert planted == {line for line, (old, new) in enumerate(pairs, 1) if old != new}
    assert len(planted) == 10
    assert re.sub(r"Case=\w+", "", spoilt) == re.sub(r"Case=\w+", "", SAMPLE)
