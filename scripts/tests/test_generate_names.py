import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

import pytest

from generate_names import build_pools, generate, select_words

ROOT = Path(__file__).parents[2]
TEMPLATES = ROOT / "models/supplements/names"
CASES = ("nomn", "gent", "datv", "accs", "ablt", "loct")


def lexeme(tag: str, forms: str) -> list[tuple[str, str, str]]:
    words = forms.split()
    return [(form, words[0], f"NOUN,{tag} sing,{case}") for form, case in zip(words, CASES, strict=False)]


RUSSIAN = [
    *lexeme("anim,masc,Sgtm,Surn", "слонов слонова слонову слонова слоновым слонове"),
    *lexeme("anim,masc,Sgtm,Surn", "рюмин рюмина рюмину рюмина рюминым рюмине"),
    *lexeme("anim,masc,Sgtm,Surn", "шопин шопина шопину шопина шопином шопине"),
    ("слонов", "слон", "NOUN,anim,masc plur,gent"),
]
BULGARIAN = [("Пеев", "Пеев", "name,surname,m"), ("Пеева", "Пеев", "name,surname,f")]


def config(language: str) -> dict[str, Any]:
    return tomllib.loads((TEMPLATES / f"{language}.toml").read_text(encoding="utf-8"))


def test_the_lexicon_gives_only_names_that_the_table_declines_correctly():
    lists = select_words(config("ru"), RUSSIAN)
    assert lists["in_ov"] == ["Рюмин", "Слонов"]
    assert lists["like_nouns"] == ["Слонов"]


@pytest.mark.parametrize(
    ("pool", "lemma", "case", "form"),
    [
        ("man_name", "Павел", "dat", "Павлу"),
        ("father_f", "Ильинична", "ins", "Ильиничной"),
        ("adjectival_f", "Зимняя", "acc", "Зимнюю"),
        ("adjectival_m", "Горький", "ins", "Горьким"),
        ("consonant_m", "Коваль", "gen", "Коваля"),
        ("consonant_f", "Коваль", "gen", "Коваль"),
        ("plural_town", "Люберцы", "gen", "Люберец"),
        ("town", "Саратов", "ins", "Саратовом"),
    ],
)
def test_russian_names_decline(pool, lemma, case, form):
    russian = config("ru")
    words = build_pools(russian, select_words(russian, RUSSIAN), set())[pool]
    assert lemma in words.words
    assert words.inflect(lemma, case).form == form


def test_the_parts_of_a_name_agree_in_gender_and_case():
    russian = config("ru")
    russian["rules"]["sentence"] = "<official.{nom|gen|dat|acc|ins|loc}>"
    seen = set()
    for words in generate(russian, RUSSIAN, set(), 2000, seed=1):
        features = {feature for word in words for feature in word.feats.split("|")}
        agreeing = frozenset(feature for feature in features if feature.startswith(("Case", "Gender")))
        assert len(agreeing) == 2, words
        seen.add(agreeing)
    assert len(seen) == 12


@pytest.mark.parametrize(("language", "entries"), [("ru", RUSSIAN), ("bg", BULGARIAN)])
def test_bundled_templates_expand_fully_and_depend_only_on_the_seed(language, entries):
    first, again, other = (list(generate(config(language), entries, set(), 20000, seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert not {character for words in first for word in words for character in word.form} & set("<>[]{}|")


def test_a_bulgarian_name_keeps_its_form():
    names = {word for words in generate(config("bg"), BULGARIAN, set(), 2000, 1) for word in words if word.complete}
    assert {word.lemma for word in names if word.form == "Пеева"} == {"пеева"}


def test_excluded_names_are_not_used():
    lemmas = {word.lemma for words in generate(config("ru"), RUSSIAN, {"рюмин"}, 2000, 1) for word in words}
    assert "Слонов" in lemmas
    assert "Рюмин" not in lemmas


@pytest.mark.parametrize(
    ("templates", "lexicon", "message"),
    [
        ("words = ", "", "names.toml: Invalid value"),
        ("words = 5", "", "names.toml: 'name_tags' is not defined"),
        ("words = 5\nname_tags = 'name'", "a\tb\n", "list.tsv:1: expected a form"),
    ],
)
def test_bad_input_is_reported_and_nothing_is_written(tmp_path, templates, lexicon, message):
    (tmp_path / "names.toml").write_text(templates)
    (tmp_path / "list.tsv").write_text(lexicon)
    command = [sys.executable, ROOT / "scripts/generate_names.py", "names.toml", "list.tsv", "-o", "out.conllu"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith(message)
    assert not (tmp_path / "out.conllu").exists()
