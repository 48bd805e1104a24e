//! `--user-dict` and `--rules`.

use super::{Desk, rows};

/// Lemma, UPOS and FEATS of one word by both engines.
fn tagged(flag: &str, file: &str, words: &str, word: usize) -> [String; 2] {
    ["context", "hmm"].map(|engine| {
        let command = format!("tag -l ru --input-format tokens --engine {engine} {flag} file");
        let tagged = Desk::new(&[("file", file)]).run(&command, words);
        let row = &rows(&tagged)[word];
        format!("{} {} {}", row[2], row[3], row[5])
    })
}

#[test]
fn the_user_s_readings_replace_the_model_s_and_the_context_picks_one() {
    let file = "# my words\nстали\tСтали\tPROPN\tStyle=Odd\nзум\tзум\tNOUN\tCase=Nom|Number=Sing\nзум\tзум\tNOUN\tNumber=Sing|Case=Acc\n";
    assert_eq!(tagged("--user-dict", file, "Дни стали короче", 1), ["Стали PROPN Style=Odd"; 2]);
    assert_eq!(tagged("--user-dict", file, "Созвонимся через зум", 2), ["зум NOUN Case=Acc|Number=Sing"; 2]);
    assert_eq!(tagged("--user-dict", file, "Зум не работает", 0), ["зум NOUN Case=Nom|Number=Sing"; 2]);
    assert!(Desk::new(&[("file", file)]).run("analyze -l ru --user-dict file стали", "").ends_with("1.0000\tuser\n"));
    let desk = Desk::new(&[("file", "табуретками\tтабурет\tNOUN\t_\n")]);
    assert_eq!(desk.run("analyze -l ru --lemmas --user-dict file табуретками табуреткам", ""), "табурет\nтабуретка\n");
}

#[test]
fn a_new_lemma_inflects_like_a_known_one() {
    for word in tagged("--user-dict", "шмошка\tкошка\n", "У нас нет шмошек", 3) {
        assert!(word.starts_with("шмошка NOUN ") && word.ends_with("|Case=Gen|Gender=Fem|Number=Plur"), "{word}");
    }
}

#[test]
fn rules_limit_words_phrases_and_pairs() {
    let pair = |second: &str, effect: &str| format!("[[pair]]\nfirst = 'PRON'\nsecond = '{second}'\neffect = {effect}");
    for rules in [
        "[[word]]\nform = 'Стали'\ntags = ['NOUN', 'ADJ']".into(),
        "[[phrase]]\nwords = 'стали ждать'\ntags = ['NOUN Case=Dat', '*']".into(),
        pair("VERB", "'forbid'"),
        pair("VERB", "'disfavour'\nweight = 40"),
        pair("NOUN", "'favour'\nweight = 40"),
    ] {
        for word in tagged("--rules", &rules, "Они стали ждать", 1) {
            assert!(word.starts_with("сталь NOUN"), "{rules}: {word}");
        }
    }
    let elsewhere = "[[phrase]]\nwords = 'стали петь'\ntags = ['NOUN', '*']";
    assert!(tagged("--rules", elsewhere, "Они стали ждать", 1).iter().all(|word| word.starts_with("стать VERB")));
}

#[test]
fn a_mistake_gets_its_line() {
    for (flag, file, cause) in [
        ("user-dict", "а\tа\tX\nб\tб\tnoun\n", "file:2: expected a UPOS"),
        ("user-dict", "\nб\tб\tNOUN\tGen\n", "file:2: expected Feature=Value"),
        ("user-dict", "б б NOUN _\n", "file:1: expected form, lemma"),
        ("user-dict", "шмот\tкошка\n", "file:1: to inflect like"),
        ("user-dict", "шмот\tхрюмзель\n", "file:1: the dictionary has no lemma"),
        ("rules", "[[word]]\nform = 'а'\ntags = ['NOUM']", "file:3: no tag of the model fits"),
        ("rules", "[[phrase]]\nwords = 'а б'\ntags = ['X']", "file:3: expected a tag for each of 2"),
        ("rules", "[[pair]]\nfirst = 'X'\nsecond = 'X'\neffect = 'ban'", "file:4: unknown variant"),
        ("rules", "\n[[words]]", "file:2: unknown field"),
    ] {
        let message = Desk::new(&[("file", file)]).refusal(&format!("tag -l ru --{flag} file"));
        assert!(message.contains(cause), "{message}");
    }
}
