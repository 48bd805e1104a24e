//! Readings are cells of the dictionary's lexemes: in the bundled models, and in a small trained one.

use std::collections::HashSet;

use flexia::{Model, Origin, Tagger};

use super::{Desk, conllu, rows};

fn bundled(language: &str) -> Tagger {
    Tagger::new(&Model::bundled(language).unwrap())
}

/// The lemma, UPOS, case and number of each reading that is not a guess.
fn cells(tagger: &mut Tagger, word: &str) -> Vec<String> {
    let readings = tagger.analyze(word).iter();
    let cells = readings
        .filter(|reading| reading.origin() != Origin::Guess)
        .map(|reading| {
            let [case, number] =
                ["Case", "Number"].map(|name| reading.feature(name).unwrap_or("_"));
            format!("{} {} {case} {number}", reading.lemma(), reading.upos())
        });
    let mut cells: Vec<_> = cells.collect();
    cells.sort();
    cells
}

fn lemmas(language: &str, style: &str, text: &str) -> String {
    let command = format!("tag -l {language} --output-format lemmas --lemma-style {style}");
    Desk::new(&[]).run(&command, text).trim_end().into()
}

#[test]
fn analyze_lists_each_cell_once() {
    let mut tagger = bundled("ru");
    assert_eq!(
        cells(&mut tagger, "стали"),
        [
            "сталь NOUN Acc Plur",
            "сталь NOUN Dat Sing",
            "сталь NOUN Gen Sing",
            "сталь NOUN Loc Sing",
            "сталь NOUN Nom Plur",
            "стать VERB _ Plur",
        ]
    );
    let sushi = cells(&mut tagger, "суши");
    assert_eq!(sushi.iter().collect::<HashSet<_>>().len(), sushi.len());
    let of_verb: Vec<_> = sushi
        .iter()
        .filter(|own| own.starts_with("сушить"))
        .collect();
    assert_eq!(of_verb, ["сушить VERB _ Sing"]);
}

#[test]
fn an_unknown_word_gets_a_few_guesses() {
    let mut tagger = bundled("ru");
    for word in ["глокая", "куздру", "Будлановым"] {
        let readings = tagger.analyze(word);
        assert!((1..=6).contains(&readings.len()), "{readings:?}");
        assert!(readings.iter().all(|own| own.origin() == Origin::Guess));
    }
}

#[test]
fn analyze_says_that_it_takes_single_words() {
    let warning = |input: &str| {
        let done = Desk::new(&[])
            .command("analyze -l ru")
            .write_stdin(input)
            .assert()
            .success();
        String::from_utf8(done.get_output().stderr.clone()).unwrap()
    };
    assert_eq!(
        warning("серая кошка\nбелый кот\n")
            .matches("takes single words")
            .count(),
        1
    );
    assert_eq!(warning("кошка\n10 000\n"), "");
}

#[test]
fn a_rare_reading_wins_where_nothing_else_is_grammatical() {
    for (text, lemma) in [
        ("Ножи новые, и они из стали.", "сталь"),
        ("По субботам мы моем окна.", "мыть"),
        ("Это рассказ из старинной были.", "быль"),
        ("Она мыла чашки.", "мыть"),
        ("Он купил кусок хозяйственного мыла.", "мыло"),
    ] {
        let found = lemmas("ru", "plain", text);
        assert!(found.split(' ').any(|own| own == lemma), "{found}");
    }
}

#[test]
fn plain_lemmas_are_headwords_and_the_treebank_style_keeps_its_conventions() {
    let text = "Тук имам 2 котки и 500 лв. Нищо не знам за парите на него.";
    let words = |style| {
        Vec::from_iter(
            lemmas("bg", style, text)
                .split_whitespace()
                .map(String::from),
        )
    };
    let (plain, treebank) = (words("plain"), words("treebank"));
    for (headword, convention) in [
        ("тук", "там"),
        ("2", "два"),
        ("500", "петстотин"),
        ("нищо", "никой"),
        ("пари", "пара"),
        ("той", "аз"),
    ] {
        let at = plain
            .iter()
            .position(|own| own == headword)
            .expect(headword);
        assert_eq!(treebank[at], convention);
    }
    assert_eq!(lemmas("ru", "plain", "Нет денег."), "нет деньги .");
    assert_eq!(lemmas("bg", "treebank", "Детето спи."), "дете спя .");
    assert_eq!(
        lemmas("ru", "plain", "Он криво повесил cat."),
        "он криво повесить cat ."
    );
}

#[test]
fn an_abbreviation_is_never_expanded_to_the_wrong_word() {
    for (text, at, right) in [
        ("Зазор равен 4 мм.", 3, &["миллиметр"][..]),
        ("Встретимся у ст. метро.", 2, &["станция", "ст."]),
        ("Читайте на стр. 45 учебника.", 2, &["страница", "стр."]),
    ] {
        let found = lemmas("ru", "plain", text);
        assert!(
            right.contains(&found.split(' ').nth(at).unwrap()),
            "{found}"
        );
    }
}

const LEXICON: &str = "form\tlemma\ttag\tlexeme
cat\tcat\tNOUN Number=Sing\t1
cats\tcat\tNOUN Number=Plur\t1
sheep\tsheep\tNOUN Number=Sing\t1
dogs\tdog\tNOUN Number=Plur\t1
sleep\tsleep\tVERB Tense=Pres\t1
";

/// Trains on sentences that agree with the dictionary, and on `gold` and `silver` besides.
fn trained(gold: &str, silver: &str) -> (Desk, Tagger) {
    let usual = "cats/cat/NOUN/Number=Plur sleep/sleep/VERB/Tense=Pres; cat/cat/NOUN/Number=Sing;"
        .repeat(20);
    let desk = Desk::new(&[
        ("lexicon.tsv", LEXICON),
        ("gold.conllu", &conllu(&(usual + gold))),
        ("silver.conllu", &conllu(silver)),
    ]);
    desk.run("dict build -o own.dict lexicon.tsv", "");
    desk.run(
        "train -o own.model --dict own.dict --silver silver.conllu gold.conllu",
        "",
    );
    let model = Model::open(desk.path().join("own.model")).unwrap();
    (desk, Tagger::new(&model))
}

#[test]
fn only_repeated_gold_creates_a_reading() {
    let gold =
        "dogs/dog/NOUN/Number=Sing; sheep/sheep/NOUN/Number=Plur; sheep/sheep/NOUN/Number=Plur;";
    let (_, mut tagger) = trained(gold, &"cat/cat/NOUN/Number=Plur;".repeat(30));
    assert_eq!(cells(&mut tagger, "dogs"), ["dog NOUN _ Plur"]);
    assert_eq!(cells(&mut tagger, "cat"), ["cat NOUN _ Sing"]);
    assert_eq!(
        cells(&mut tagger, "sheep"),
        ["sheep NOUN _ Plur", "sheep NOUN _ Sing"]
    );
}

#[test]
fn a_typing_error_in_gold_does_not_become_a_lemma() {
    let (desk, _) = trained("dogs/dgo/NOUN/Number=Plur;", "cat/cat/NOUN/Number=Sing;");
    let tagged = desk.run("tag -m own.model", "dogs sleep");
    assert_eq!(rows(&tagged)[0][2], "dog");
}

#[test]
fn a_dictionary_that_gold_often_contradicts_is_no_authority() {
    let gold = "sheep/sheep/NOUN/Number=Plur;".repeat(30) + "dogs/dog/NOUN/Number=Sing;";
    let (_, mut tagger) = trained(&gold, "cat/cat/NOUN/Number=Sing;");
    assert!(cells(&mut tagger, "dogs").contains(&"dog NOUN _ Sing".into()));
}

#[test]
fn a_frequency_list_says_which_lexeme_is_common() {
    let lexicon = "axes\taxe\tNOUN Number=Plur\naxe\taxe\tNOUN Number=Sing\n\
                   axes\taxis\tNOUN Number=Plur\naxis\taxis\tNOUN Number=Sing\n\
                   cats\tcat\tNOUN Number=Plur\n";
    let gold = conllu(&"cats/cat/NOUN/Number=Plur;".repeat(10));
    let desk = Desk::new(&[("lexicon.tsv", lexicon), ("gold.conllu", &gold)]);
    desk.run("dict build -o own.dict lexicon.tsv", "");
    let train = "train -o own.model --dict own.dict --text list.tsv gold.conllu";
    for common in ["axe", "axis"] {
        desk.write("list.tsv", format!("{common}\t500\r\naxes\t100\r\n\r\n"));
        desk.run(train, "");
        assert_eq!(
            desk.run("analyze -m own.model --lemmas", "axes").trim(),
            common
        );
    }
    desk.write("list.tsv", "axe\t500\naxes\tmany\n");
    assert!(
        desk.refusal(train)
            .contains("list.tsv:2: expected a word, a tab and a count")
    );
}
