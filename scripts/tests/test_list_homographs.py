from list_homographs import homographs

LEXEMES = {"полк": "полк полки", "полка": "полка полки", "ель": "ель ели", "есть": "ем ели", "бель": "бели"}
ENTRIES = [(form, lemma, "NOUN") for lemma, forms in LEXEMES.items() for form in forms.split()]
FREQUENCIES = {"полк": 5.0, "полка": 7.0, "полки": 9.0, "ель": 1.0, "ем": 50.0, "ели": 30.0, "бели": 2.0}


def test_pairs_are_ranked_by_their_rarer_lexeme():
    assert homographs(ENTRIES, FREQUENCIES) == [("полка", "полк", ["полки"]), ("есть", "ель", ["ели"])]


def test_names_and_lexemes_with_no_form_of_their_own_are_left_out():
    entries = [*ENTRIES, ("бели", "белить", "VERB"), ("полк", "полков", "NOUN,Surn")]
    assert homographs(entries, FREQUENCIES) == homographs(ENTRIES, FREQUENCIES)
