//! The segmenter from end to end, with the rules alone and with a treebank.

use std::ops::Range;
use std::sync::LazyLock;

use flexia_core::base::sentence::Corpus;
use flexia_core::io::{ReadOptions, read_corpus_from};
use flexia_core::model::Model;
use flexia_core::segment::{RuleSet, Segmenter, is_space};
use flexia_core::store::{FileKind, Reader, Stored, Writer};
use proptest::prelude::*;

use super::learn::train;

/// Segments the text, and separates tokens with spaces, the words of a multiword token with `=`,
/// and sentences with ` | `.
fn shown(segmenter: &Segmenter, text: &str) -> String {
    let sentence = |tokens: &Vec<Range<usize>>| {
        let forms = tokens.iter().map(|token| &text[token.clone()]);
        let mut shown: Vec<_> = forms.clone().map(String::from).collect();
        for (index, analysis) in segmenter.expand(forms, &None) {
            shown[index] = analysis.replace('\t', "=");
        }
        shown.join(" ")
    };
    let sentences: Vec<_> = segmenter.split(text, &None).iter().map(sentence).collect();
    sentences.join(" | ")
}

#[track_caller]
fn assert_cut(segmenter: &Segmenter, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(shown(segmenter, text), *expected);
    }
}

fn untrained() -> Segmenter {
    train(&[], &[], &["ул.".into(), "т. д.".into()], &None)
}

/// Builds a corpus that repeats the given sentences. Tokens are separated by spaces, a trailing `+`
/// means that no space follows, and `del=de=el` is a multiword token with its words.
fn corpus<S: AsRef<str>>(sentences: &[S]) -> Corpus {
    let mut text = String::new();
    for sentence in sentences {
        let mut id = 1;
        let mut written = String::new();
        let mut rows = String::new();
        let mut row = |id: String, form| rows += &format!("{id}\t{form}{}\n", "\t_".repeat(8));
        for token in sentence.as_ref().split(' ') {
            let forms: Vec<_> = token.trim_end_matches('+').split('=').collect();
            written += forms[0];
            written += if token.ends_with('+') { "" } else { " " };
            if forms.len() > 1 {
                row(format!("{id}-{}", id + forms.len() - 2), forms[0]);
            }
            for &form in &forms[usize::from(forms.len() > 1)..] {
                row(id.to_string(), form);
                id += 1;
            }
        }
        text += &format!("# text = {written}\n{rows}\n");
    }
    read_corpus_from(text.repeat(30).as_bytes(), "test", &ReadOptions::default()).unwrap()
}

fn trained<S: AsRef<str>>(sentences: &[S]) -> Segmenter {
    trained_with_others(sentences, &[])
}

fn trained_with_others<S: AsRef<str>>(own: &[S], others: &[S]) -> Segmenter {
    let corpora = [own, others].map(|sentences| (!sentences.is_empty()).then(|| corpus(sentences)));
    let [own, others] = corpora
        .each_ref()
        .map(|corpus| Vec::from_iter(corpus.iter().flat_map(|corpus| &corpus.sentences)));
    train(&own, &others, &[], &None)
}

/// Trains on one copy of the sentence for each stem, with `*` replaced by that stem.
fn trained_on_stems(sentence: &str, stems: &str) -> Segmenter {
    trained(&Vec::from_iter(
        stems.split(' ').map(|stem| sentence.replace('*', stem)),
    ))
}

fn spanish() -> Segmenter {
    trained_on_stems(
        "Quiere *arlo=*ar=lo y *a *ándolo=*ando=lo con *elo del=de=el mar+ .",
        "cant mir tom llam dej pint lav pag cort us gan salt prepar compr",
    )
}

#[test]
fn rules_alone_cut_ordinary_text() {
    for (text, expected) in [
        ("Кот спит. Пёс лает!", "Кот спит . | Пёс лает !"),
        (
            "А. С. Иванов живёт на ул. Мира.",
            "А. С. Иванов живёт на ул. Мира .",
        ),
        (
            "— Кто там?! — спросил он. — Это я...",
            "— Кто там ?! — спросил он . | — Это я ...",
        ),
        (
            "Он сказал: «Пора». Все встали.",
            "Он сказал : « Пора » . | Все встали .",
        ),
        (
            "Кто-то дал 3,5 кг в 12:30, 1.02.2020.",
            "Кто-то дал 3,5 кг в 12:30 , 1.02.2020 .",
        ),
        (
            "Вот (https://example.org/a_(b)?c=1), me@example.org.",
            "Вот ( https://example.org/a_(b)?c=1 ) , me@example.org .",
        ),
        (
            "Ура👨‍👩‍👧🇧🇬 #лето @some_one :-)",
            "Ура 👨‍👩‍👧 🇧🇬 #лето @some_one :-)",
        ),
        (
            "мо\u{301}ре и прави\u{ad}тельство\0да\u{2028}нет",
            "мо\u{301}ре и прави\u{ad}тельство да нет",
        ),
        ("1. Купить хлеб.", "1 . Купить хлеб ."),
        (
            "Мы долго жили в\nМоскве и там\nучились\n\nВот так",
            "Мы долго жили в Москве и там учились | Вот так",
        ),
        (
            "Глава 1\nЖил на свете один старый рыбак.",
            "Глава 1 | Жил на свете один старый рыбак .",
        ),
    ] {
        assert_eq!(shown(&untrained(), text), expected);
    }
}

#[test]
fn a_treebank_overrules_the_rules() {
    let segmenter = trained(&["A well+ -+ known cat+ .", "Dr. Rex sat+ ."]);
    assert_eq!(
        shown(&segmenter, "A half-grown dog met Dr. Tom."),
        "A half - grown dog met Dr. Tom ."
    );
    assert_eq!(
        shown(&untrained(), "A half-grown dog met Dr. Tom."),
        "A half-grown dog met Dr . | Tom ."
    );
}

#[test]
fn other_conventions_give_way() {
    let others = ["A well+ -+ known cat can't=can=not sit+ ."; 3];
    let segmenter = trained_with_others(&["A well-known cat sat+ ."], &others);
    assert_cut(
        &segmenter,
        &[("A well-fed cat can't.", "A well-fed cat can't .")],
    );
}

#[test]
fn a_sentence_may_end_without_its_space() {
    assert_cut(
        &untrained(),
        &[
            (
                "Суп остыл.Чай горячий!Пейте.",
                "Суп остыл . | Чай горячий ! | Пейте .",
            ),
            ("Кто там?Я тут.", "Кто там ? | Я тут ."),
            (
                "Он писал: «...Снег идёт».",
                "Он писал : « ... Снег идёт » .",
            ),
            ("Живу на ул.Мира.", "Живу на ул. Мира ."),
            ("Открой Почта.Облако.", "Открой Почта . Облако ."),
        ],
    );
}

#[test]
fn a_list_marker_starts_its_item() {
    assert_cut(
        &untrained(),
        &[
            (
                "План: 1. Встать. 2. Умыться.",
                "План : | 1 . Встать . | 2 . Умыться .",
            ),
            (
                "План: 1. Встать 2. Умыться",
                "План : | 1 . Встать | 2 . Умыться",
            ),
            (
                "План: I. Встать. II. Сесть.",
                "План : | I . Встать . | II . Сесть .",
            ),
            (
                "Взять:\nа) нож;\nб) соль.",
                "Взять : | а ) нож ; | б ) соль .",
            ),
            ("Взять:\n• нож\n• соль", "Взять : | • нож | • соль"),
            ("Взять: 1) нож; 2) соль.", "Взять : 1 ) нож ; 2 ) соль ."),
            ("Это закон. (2) Он строг.", "Это закон . | ( 2 ) Он строг ."),
            ("Оценка: 1. Не советую.", "Оценка : 1 . | Не советую ."),
            (
                "Глава 1. Утро. Глава 2. День.",
                "Глава 1 . | Утро . | Глава 2 . | День .",
            ),
        ],
    );
}

#[test]
fn a_mark_inside_a_title_ends_no_sentence() {
    assert_cut(
        &untrained(),
        &[
            (
                "Идёт фильм «Кто? Я!» про кота.",
                "Идёт фильм « Кто ? Я ! » про кота .",
            ),
            ("«Кто? Я!» идёт в кино.", "« Кто ? Я ! » идёт в кино ."),
            (
                "Он сказал: «Кто? Я!» Все ушли.",
                "Он сказал : « Кто ? | Я ! » | Все ушли .",
            ),
        ],
    );
}

#[test]
fn two_letters_and_a_slash_are_one_word() {
    assert_cut(
        &untrained(),
        &[(
            "Стол б/у. Оси x/y, да/нет, а/б/в.",
            "Стол б/у . | Оси x / y , да / нет , а / б / в .",
        )],
    );
}

#[test]
fn a_unit_leaves_its_number_and_an_ending_stays() {
    assert_cut(
        &trained(&["В 5-й раз и с 7-го дня несу 3 г соли+ ."]),
        &[
            (
                "Несу 5л, 8кг, 1,5м, 20г, 64GB.",
                "Несу 5 л , 8 кг , 1,5 м , 20 г , 64 GB .",
            ),
            ("В 9й раз с 2го дня.", "В 9й раз с 2го дня ."),
            ("Дом 5а, 7Б, 3D, H2O.", "Дом 5а , 7Б , 3D , H2O ."),
        ],
    );
}

#[test]
fn the_dictionary_tells_a_name_from_the_start_of_a_sentence() {
    let model = Model::bundled("ru").unwrap();
    let segmenter = untrained();
    for (text, sentences) in [
        ("Тут много витамина С. Лимоны полезны.", 2),
        ("Тут есть витамины А и С. Врачи их советуют.", 2),
        ("Нужна категория Б. Работаем днём.", 2),
        ("Это стихи С. Есенина о зиме.", 1),
        ("Выступил депутат В. Мороз с речью.", 1),
        ("Я читал «Кто виноват?» Герцена.", 1),
        ("В романе «Кто виноват?» Герцен пишет о любви.", 1),
        ("Я читал «Кто виноват?» Книга скучная.", 2),
        ("Он крикнул «Стой!» Иван остановился.", 2),
    ] {
        let found = segmenter.split(text, &model.dictionary());
        assert_eq!(found.len(), sentences, "{text}");
        assert_eq!(text[found[0].last().unwrap().clone()].chars().count(), 1);
    }
}

#[test]
fn dotted_names_stay_whole() {
    for name in [
        "План.Docx",
        "смета_2.xlsx",
        "a.tar.gz",
        "пример.рф",
        "Vue.JS",
        "2.0.Beta",
        "java.util.List",
    ] {
        let (text, expected) = (format!("Вот {name}."), format!("Вот {name} ."));
        assert_cut(&untrained(), &[(&text, &expected)]);
    }
    assert_cut(
        &untrained(),
        &[("It rained.We left.", "It rained . | We left .")],
    );
}

#[test]
fn the_start_of_a_longer_word_keeps_its_dot() {
    let segmenter = trained(&[
        "Транспортные расходы и транспортный налог растут+ .",
        "транспорт стоит+ .",
        "лес шумит+ .",
    ]);
    assert_cut(
        &segmenter,
        &[
            ("Растут трансп. расходы.", "Растут трансп. расходы ."),
            ("Растёт налог. лес шумит.", "Растёт налог . | лес шумит ."),
        ],
    );
}

#[test]
fn hyphenated_names_are_learned_apart() {
    let segmenter = trained(&[
        "Это кот+ -+ учёный из Йошкар-Олы+ .",
        "Там дом+ -+ музей+ .",
    ]);
    assert_cut(
        &segmenter,
        &[(
            "Это кот-музей из Бург-ан-Бреса.",
            "Это кот - музей из Бург-ан-Бреса .",
        )],
    );
}

#[test]
fn a_mark_may_stay_with_one_side() {
    let segmenter = trained_on_stems(
        "Voit+ -il l'+ * d'+ *s aujourd'hui+ ?",
        "ami eau île or arbre",
    );
    assert_cut(
        &segmenter,
        &[
            (
                "Aime-il l'été aujourd'hui?",
                "Aime -il l' été aujourd'hui ?",
            ),
            ("Voit-il d’ici?", "Voit -il d’ ici ?"),
        ],
    );
}

#[test]
fn multiword_tokens_keep_their_spelling() {
    let segmenter = trained(&["Vedo dell'=di=l'+ acqua nel=in=il mare+ ."]);
    assert_cut(
        &segmenter,
        &[
            ("Nel mare.", "In=il mare ."),
            ("NEL mare.", "IN=IL mare ."),
            ("Vedo dell’olio.", "Vedo di=l’ olio ."),
        ],
    );
}

#[test]
fn the_context_tells_a_multiword_token_from_a_word() {
    let segmenter = trained(&["Il parle des=de=les chats+ .", "Il voit des chats+ ."]);
    assert_cut(
        &segmenter,
        &[
            ("On parle des rats.", "On parle de=les rats ."),
            ("On voit des rats.", "On voit des rats ."),
        ],
    );
}

#[test]
fn clitics_come_off_unseen_tokens() {
    assert_cut(
        &spanish(),
        &[
            ("Buscarlo y buscándolo.", "Buscar=lo y buscando=lo ."),
            ("Con modelo y #buscarlo.", "Con modelo y #buscarlo ."),
        ],
    );
    let arabic = trained_on_stems(
        "*ة و*ة=و=*ة *تها=*ة=ها و*تها=و=*ة=ها+ .",
        "مدرس سيار حديق غرف مدين جامع شرك رسال صور لعب قص طاول",
    );
    assert_cut(&arabic, &[("ومكتبة ومكتبتها.", "و=مكتبة و=مكتبة=ها .")]);
}

#[test]
fn a_treebank_without_multiword_tokens_expands_none() {
    let segmenter = trained(&["Quiere cantar+ lo del mar+ ."]);
    assert!(segmenter.clitics.is_none());
    assert_cut(&segmenter, &[("Quiere mirarlo.", "Quiere mirarlo .")]);
}

#[test]
fn a_file_keeps_the_rule_set_and_the_clitics() {
    let reopened = |segmenter: &Segmenter| {
        let mut writer = Writer::new(FileKind::Model);
        segmenter.save(&mut writer, "segmenter");
        let reader = Reader::open(writer.finish(), FileKind::Model, "test").unwrap();
        Segmenter::load(&reader, "segmenter").unwrap()
    };
    assert_cut(
        &reopened(&spanish()),
        &[("Buscarlo en a.txt", "Buscar=lo en a.txt")],
    );
    let second = Segmenter {
        rule_set: RuleSet::Second,
        ..untrained()
    };
    assert_cut(&reopened(&second), &[("Стол б/у", "Стол б / у")]);
    assert_cut(&reopened(&untrained()), &[("Стол б/у", "Стол б/у")]);
    let released = Segmenter {
        rule_set: RuleSet::First,
        ..untrained()
    };
    assert_cut(
        &reopened(&released),
        &[("Вот записка.txt", "Вот записка . txt")],
    );
}

#[test]
fn a_respelled_word_is_kept_once() {
    let segmenter = untrained();
    let words: Vec<_> = (0..100).map(|number| number.to_string()).collect();
    let lend = |word: &String| segmenter.intern_word(word, "token");
    let lent: Vec<_> = words.iter().map(lend).collect();
    assert_eq!(lent, words);
    assert!(
        words
            .iter()
            .map(lend)
            .zip(lent)
            .all(|(again, first)| std::ptr::eq(again, first))
    );
}

#[test]
fn a_long_line_is_cut_between_sentences() {
    let text = "Старый кот спит на окне. ".repeat(10_000);
    let sentences = untrained().split(&text, &None);
    assert_eq!(sentences.len(), 10_000);
    assert!(sentences.iter().all(|tokens| tokens.len() == 6));
}

proptest! {
    #![proptest_config(flexia_testing::seeded(2000))]

    #[test]
    fn tokens_hold_every_character_once(
        text in "([аБвxY1 \n.,:;!?()«»\"'&#@/_…—-]|\u{301}|\u{200d}|\u{fe0f}|\0|🙂|1\\. |2\\) |•|www\\.|http://|a\\.ru|\\PC){0,40}"
    ) {
        let tokens = untrained().split(&text, &None).concat();
        prop_assert!(tokens.iter().all(|token| !token.is_empty()));
        let joined: String = tokens.into_iter().map(|token| &text[token]).collect();
        prop_assert_eq!(joined, text.replace(is_space, ""));
    }

    #[test]
    fn any_token_expands_into_words(token in "([aÁİßǅ’]|\\PC){0,5}(arlo|ÁNDOLO|del)") {
        static SEGMENTER: LazyLock<Segmenter> = LazyLock::new(spanish);
        // `del` is always expanded, so the loop runs even if the random token is not.
        let analyses = SEGMENTER.expand([&*token, ",", "del"].into_iter(), &None);
        prop_assert!(!analyses.is_empty());
        for (_, analysis) in analyses {
            prop_assert!(analysis.split('\t').filter(|word| !word.is_empty()).count() > 1);
        }
    }
}
