//! Preparing lemmas for counting: markup, negation, stop words, letter case and spellings.

use super::*;

#[test]
fn markup_gives_no_lemmas() {
    let cell = "<p>Кошки&nbsp;спят<br>собаки <b>лают</b></p>";
    let scratch = Scratch::new("a.csv", format!("id,text\n1,{cell}\n"));
    let expected = format!("id,text,text_lemmas\n1,{cell},кошка спать собака лаять\n");
    assert_eq!(scratch.lemmatize("-c text"), expected);
}

#[test]
fn a_word_of_the_user_dictionary_is_never_split() {
    let scratch = Scratch::new("a.txt", "Учу C++ и/или 1С:ERP.\n");
    let words = "C++\tC++\tPROPN\nи/или\tили\tCCONJ\n1С:ERP\tERP\tPROPN\n";
    std::fs::write(scratch.path("own.tsv"), words).unwrap();
    assert_eq!(
        scratch.lemmatize("--user-dict own.tsv"),
        "учить C++ или ERP\n"
    );
    let tagged = scratch.flexia("tag -l ru --user-dict own.tsv --output-format lemmas");
    assert_eq!(tagged.output, "учить C++ или ERP .\n");
}

#[test]
fn negation_is_kept_or_joined_to_its_word() {
    let scratch = Scratch::new("a.txt", "Не советую этот чайник.\nОн не на столе\n");
    for (flags, expected) in [
        ("--content-words", "советовать чайник\nстол\n"),
        (
            "--content-words --negation keep",
            "не советовать чайник\nне стол\n",
        ),
        (
            "--content-words --negation join",
            "не_советовать чайник\nне_стол\n",
        ),
        ("--pos NOUN --negation join", "чайник\nне_стол\n"),
    ] {
        assert_eq!(scratch.lemmatize(flags), expected);
    }
    let bulgarian = Scratch::new("a.txt", "Не го препоръчвам.\n");
    let joined = bulgarian.flexia("lemmatize -l bg --content-words --negation join");
    assert_eq!(joined.output, "не_препоръчвам\n");
}

#[test]
fn stop_words_match_lemmas_and_forms_in_any_spelling() {
    let scratch = Scratch::new("a.txt", "Кошки ещё не спали в Москве\n");
    for list in [
        "# Мои\r\nКОШКА\r\n\r\nеще\r\nспали | verb\r\nне\r\n",
        "кошка, еще; спали не",
    ] {
        std::fs::write(scratch.path("stop.txt"), list).unwrap();
        assert_eq!(scratch.lemmatize("--stop-words stop.txt"), "в Москва\n");
    }
    assert_eq!(
        scratch.lemmatize("--stop-words stop.txt --negation keep --lowercase"),
        "не в москва\n"
    );
    scratch.refuses(
        "--stop-words stop.txt -o stop.txt",
        "would overwrite an input",
    );
    std::fs::write(scratch.path("stop.txt"), "в\nтак как\n").unwrap();
    scratch.warns(
        "--stop-words stop.txt",
        "stop.txt:2: stop words are single words",
    );
}

#[test]
fn counts_merge_spellings_and_count_rows() {
    let table = "a,b\nёлка ёлка,елка\nЕлочка,кот\nёлка,\n";
    let scratch = Scratch::new("a.csv", table);
    let words = "ёлка\tёлка\tNOUN\nелочка\tЕлка\tPROPN\n";
    std::fs::write(scratch.path("own.tsv"), words).unwrap();
    let flags = "-c a -c b --user-dict own.tsv --counts --count-rows";
    assert!(
        scratch
            .lemmatize(flags)
            .contains("ёлка\tNOUN\t4\t2\nЕлка\tPROPN\t1\t1\n")
    );
    for _ in 0..2 {
        scratch.lemmatize(&format!("{flags} --merge-spellings -o counts.tsv"));
    }
    let expected = "lemma\tupos\tcount\trows\nёлка\tNOUN\t5\t3\nкот\tNOUN\t1\t1\n";
    assert_eq!(scratch.read("counts.tsv"), expected);
}
