//! `--user-dict` and `--rules`.

use encoding_rs::{KOI8_R, WINDOWS_1251};
use flexia::{Model, Options, Tagger};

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
    assert_eq!(
        tagged("--user-dict", file, "Дни стали короче", 1),
        ["Стали PROPN Style=Odd"; 2]
    );
    assert_eq!(
        tagged("--user-dict", file, "Созвонимся через зум", 2),
        ["зум NOUN Case=Acc|Number=Sing"; 2]
    );
    assert_eq!(
        tagged("--user-dict", file, "Зум не работает", 0),
        ["зум NOUN Case=Nom|Number=Sing"; 2]
    );
    assert!(
        Desk::new(&[("file", file)])
            .run("analyze -l ru --user-dict file стали", "")
            .ends_with("1.0000\tuser\n")
    );
    let desk = Desk::new(&[("file", "табуретками\tтабурет\tNOUN\t_\n")]);
    assert_eq!(
        desk.run(
            "analyze -l ru --lemmas --user-dict file табуретками табуреткам",
            ""
        ),
        "табурет\nтабуретка\n"
    );
}

#[test]
fn a_new_lemma_inflects_like_a_known_one() {
    for word in tagged("--user-dict", "шмошка\tкошка\n", "У нас нет шмошек", 3)
    {
        assert!(
            word.starts_with("шмошка NOUN ") && word.ends_with("|Case=Gen|Gender=Fem|Number=Plur"),
            "{word}"
        );
    }
}

#[test]
fn a_spreadsheet_s_file_reads_as_a_plain_one() {
    let analyzed = |file: &[u8]| {
        let desk = Desk::new(&[]);
        desk.write("file", file);
        desk.run("analyze -l ru --user-dict file мск шмошек", "")
    };
    let plain = analyzed("мск\tМосква\tPROPN\tAbbr=Yes|Case=Nom\nшмошка\tкошка\n".as_bytes());
    assert!(
        plain.starts_with(
            "мск\tМосква\tPROPN\tAbbr=Yes|Case=Nom\t1.0000\tuser\nшмошек\tшмошка\tNOUN"
        ),
        "{plain}"
    );
    for file in [
        "мск\tМосква\tpropn\tAbbr=Yes|Case=Nom\tchecked\r\n\t\t\t\t\r\nшмошка\tкошка\t\t\tnew\r\n",
        "мск,Москва,PROPN,Abbr=Yes,Case=Nom\nшмошка,кошка\n",
        "My words;2024;;\n;;;\nFORM;Lemma;UPOS;Feats\n\"мск\";Москва;Propn;\"Abbr=Yes|Case=Nom\"\nшмошка;кошка;;\n",
        "Note,Like,Tag,Lemma,Word\n\"a, b\nc\",,PROPN Abbr=Yes|Case=Nom,Москва,мск\n,кошка,,шмошка,\n",
        "шмошка;кошка\nСлово;Лемма;Часть речи;Признаки\nмск;Москва;PROPN;Abbr=Yes|Case=Nom\n",
    ] {
        let utf16: Vec<u8> = format!("\u{feff}{file}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        for bytes in [
            file.as_bytes(),
            format!("\u{feff}{file}").as_bytes(),
            &utf16,
            &WINDOWS_1251.encode(file).0,
        ] {
            assert_eq!(analyzed(bytes), plain, "{file}");
        }
    }
}

#[test]
fn the_model_s_script_or_the_named_encoding_settles_a_short_file() {
    let desk = Desk::new(&[]);
    for (encoding, flags) in [
        (WINDOWS_1251, "-l ru"),
        (WINDOWS_1251, "-l bg"),
        (KOI8_R, "-l ru --encoding koi8-r"),
    ] {
        desk.write("words", encoding.encode("мгу\tмгу\tSYM\n").0);
        let analyzed = desk.run(&format!("analyze {flags} --user-dict words мгу"), "");
        assert!(
            analyzed.starts_with("мгу\tмгу\tSYM\t"),
            "{flags}: {analyzed}"
        );
    }
    desk.write(
        "rules",
        WINDOWS_1251
            .encode("[[word]]\nform = 'да'\ntags = ['NOUN']\n")
            .0,
    );
    assert_eq!(
        rows(&desk.run("tag -l ru --rules rules", "да"))[0][3],
        "NOUN"
    );
    desk.write("words", "мгу\tмгу\tSYM\n");
    assert!(
        desk.run("analyze -l ru --encoding cp1251 --user-dict words мгу", "")
            .ends_with("\tuser\n")
    );
    desk.command("analyze -l ru --lemmas")
        .write_stdin(WINDOWS_1251.encode("шла\n").0)
        .assert()
        .stdout("идти\n");
}

#[test]
fn rules_limit_words_phrases_and_pairs() {
    let pair = |second: &str, effect: &str| {
        format!("[[pair]]\nfirst = 'PRON'\nsecond = '{second}'\neffect = {effect}")
    };
    for rules in [
        "[[word]]\nform = 'Стали'\ntags = ['NOUN', 'ADJ']".into(),
        "[[phrase]]\nwords = 'стали ждать'\ntags = ['NOUN Case=Dat', '*']".into(),
        "```toml\n[[word]]\nform\u{a0}= “стали”\ntags = [“NOUN”]\n```".into(),
        pair("VERB", "'forbid'"),
        pair("VERB", "'disfavour'\nweight = 40"),
        pair("NOUN", "'favour'\nweight = 40"),
    ] {
        for word in tagged("--rules", &rules, "Они стали ждать", 1) {
            assert!(word.starts_with("сталь NOUN"), "{rules}: {word}");
        }
    }
    let elsewhere = "[[phrase]]\nwords = 'стали петь'\ntags = ['NOUN', '*']";
    assert!(
        tagged("--rules", elsewhere, "Они стали ждать", 1)
            .iter()
            .all(|word| word.starts_with("стать VERB"))
    );
}

#[test]
fn rules_match_by_regular_expression() {
    let rule = |table: &str, key: &str, value: &str, tags: &str| {
        format!("[[{table}]]\n{key} = '{value}'\ntags = {tags}\n")
    };
    let word = |key, value, upos| rule("word", key, value, &format!("['{upos}']"));
    let phrase = |key, value, upos| rule("phrase", key, value, &format!("['*', '{upos}']"));
    let code = word("pattern", r"[A-Z]+\d+", "INTJ");
    for (rules, upos) in [
        (code.clone(), "INTJ"),
        (word("pattern", r"(?i)xk\d+", "INTJ"), "INTJ"),
        // Only the whole word counts, with its capitals.
        (word("pattern", r"XK|42|xk42", "SYM") + &code, "INTJ"),
        (word("pattern", ".+", "SYM") + &code, "SYM"),
        (code.clone() + &word("form", "xk42", "SYM"), "SYM"),
        (
            code.clone() + &phrase("pattern", r"детал\w+ \S+", "SYM"),
            "SYM",
        ),
        (
            code.clone() + &phrase("pattern", r"XK42 \S+", "SYM"),
            "INTJ",
        ),
        (
            phrase("pattern", r"деталь .+", "SYM") + &phrase("words", "деталь xk42", "INTJ"),
            "INTJ",
        ),
        (
            phrase("words", "деталь xk42", "INTJ")
                + &rule("phrase", "pattern", ".+ .+ .+", "['*', '*', 'SYM']"),
            "SYM",
        ),
    ] {
        for word in tagged("--rules", &rules, "Нужна деталь XK42", 2) {
            assert_eq!(word.split(' ').nth(1), Some(upos), "{rules}");
        }
    }
}

#[test]
fn thousands_of_patterns_load_and_the_first_match_wins() {
    let rule = |number| format!("[[word]]\npattern = '\\w{{2,30}}q{number}'\ntags = ['INTJ']\n");
    let mut rules: String = (0..2000).map(rule).collect();
    rules += "[[word]]\npattern = '.+q\\d+'\ntags = ['SYM']\n";
    let desk = Desk::new(&[("file", &rules)]);
    let command = "tag -l ru --input-format tokens --rules file";
    let tagged = desk.run(command, "ёжq1999 ёжq2000 яq7 ёжq1999");
    let tags = Vec::from_iter(rows(&tagged).iter().map(|row| row[3]));
    assert_eq!(tags, ["INTJ", "SYM", "SYM", "INTJ"]);
}

#[test]
fn the_pattern_that_passes_the_total_limit_is_named() {
    let rule = |letter| format!("[[word]]\npattern = '{letter}{{100000}}'\ntags = ['X']\n");
    let desk = Desk::new(&[("file", &['a', 'b', 'c', 'd'].map(rule).concat())]);
    let message = desk.refusal("tag -l ru --rules file");
    assert!(
        message.contains("file:8: the pattern is too large") && message.contains("250000"),
        "{message}"
    );
}

#[test]
fn analyze_obeys_the_rules_for_single_words() {
    for rules in [
        "[[word]]\nform = 'Стали'\ntags = ['NOUN']",
        "[[word]]\npattern = 'ст.+'\ntags = ['NOUN']",
        "[[phrase]]\nwords = 'стали'\ntags = ['NOUN']",
    ] {
        let desk = Desk::new(&[("file", rules)]);
        let lemmas = desk.run("analyze -l ru --rules file --lemmas стали шла стали", "");
        assert_eq!(lemmas, "сталь\nидти\nсталь\n", "{rules}");

        let model = Model::bundled("ru").unwrap();
        let options = Options::default().rules(desk.path().join("file"), &model);
        let mut tagger = Tagger::with_options(&model, &options.unwrap());
        let readings = tagger.analyze("стали");
        assert!(readings.len() > 1 && readings.iter().all(|own| own.upos() == "NOUN"));
        let total: f32 = readings.iter().filter_map(|own| own.probability()).sum();
        assert!((total - 1.0).abs() < 1e-4, "{total}");
    }
}

#[test]
fn analyze_gives_a_word_the_tag_that_only_a_rule_allows() {
    let rules = "[[word]]\npattern = 'табурет.+'\ntags = ['INTJ']\n\
                 [[phrase]]\nwords = 'стали ждать'\ntags = ['NOUN', '*']";
    let desk = Desk::new(&[("file", rules)]);
    let analyzed = desk.run("analyze -l ru --rules file табуретками", "");
    let best = Vec::from_iter(analyzed.split('\t'));
    assert!(analyzed.lines().all(|line| line.contains("\tINTJ\t")) && best[2] == "INTJ");
    assert_eq!(
        desk.run(
            "analyze -l ru --rules file --lemmas табуретками стали ждать",
            ""
        ),
        format!("{}\nстать\nждать\n", best[1])
    );
}

#[test]
fn a_form_and_its_lemma_in_two_columns_get_advice() {
    for row in ["носки\tносок", "людьми\tчеловек", "мск\tМосква"] {
        let message = Desk::new(&[("file", row)]).refusal("tag -l ru --user-dict file");
        let advice = format!("third column: {}<TAB>", row.replace('\t', "<TAB>"));
        assert!(
            message.contains("file:1: ") && message.contains(&advice),
            "{message}"
        );
    }
    let warning = |file| {
        let desk = Desk::new(&[("file", file)]);
        let mut command = desk.command("analyze -l ru --user-dict file спс");
        String::from_utf8(command.assert().success().get_output().stderr.clone()).unwrap()
    };
    // Earlier releases accept this row, so it cannot be an error.
    assert!(warning("столы\tстол\n").contains("third column: столы<TAB>стол<TAB>NOUN"));
    let message = warning("спс\tспасибо\n");
    assert!(
        message.contains("warning: file: ") && message.contains("спс<TAB>спасибо<TAB>"),
        "{message}"
    );
    for file in [
        "спс\tспасибо\tINTJ\n",
        "lemma\tlike\nкапучино\tкино\n",
        "шмошка\tкошка\n",
    ] {
        assert_eq!(warning(file), "");
    }
}

#[test]
fn an_error_names_its_line() {
    for (flag, file, cause) in [
        (
            "user-dict",
            "а\tа\tX\nб\tб\tnoum\n",
            "file:2: expected a UPOS",
        ),
        (
            "user-dict",
            "\nб\tб\tNOUN\tGen\n",
            "file:2: expected Feature=Value",
        ),
        ("user-dict", "б б NOUN _\n", "file:1: expected form, lemma"),
        (
            "user-dict",
            "Title\nform;lemma;upos\n;;\nб;;X\n",
            "file:4: the lemma is empty",
        ),
        (
            "user-dict",
            "form,lemma\nстола,стол\n",
            "file:2: the header has no column \"UPOS\"",
        ),
        (
            "user-dict",
            "а,а,X\n\"б,б,X\nв,в,X\n",
            "file:2: a quote opens a cell",
        ),
        (
            "user-dict",
            "а,\"а\nб\",X\n",
            "file:1: a word contains a tab or a line break",
        ),
        ("user-dict", "шмот\tкошка\n", "file:1: to inflect like"),
        (
            "user-dict",
            "шмот\tхрюмзель\n",
            "file:1: the dictionary has no lemma",
        ),
        (
            "rules",
            "[[word]]\nform = 'а'\ntags = ['NOUM']",
            "file:3: no tag of the model fits",
        ),
        (
            "rules",
            "[[phrase]]\nwords = 'а б'\ntags = ['X']",
            "file:3: expected a tag for each of 2",
        ),
        (
            "rules",
            "[[pair]]\nfirst = 'X'\nsecond = 'X'\neffect = 'ban'",
            "file:4: unknown variant",
        ),
        ("rules", "\n[[words]]", "file:2: unknown field"),
        (
            "rules",
            "[[word]]\npattern = 'a)|(b'\ntags = ['X']",
            "file:2: the pattern is not a valid regular expression: unopened group",
        ),
        (
            "rules",
            "[[phrase]]\ntags = ['X', 'X']\npattern = 'a (\\w{999}){999}'",
            "file:3: the pattern is too large",
        ),
        (
            "rules",
            "[[word]]\npattern = ''\ntags = ['X']",
            "file:2: the pattern is empty",
        ),
        (
            "rules",
            "[[word]]\nform = 'a'\npattern = 'a'\ntags = ['X']",
            "file:3: expected `form` or `pattern`, found both",
        ),
        (
            "rules",
            "[[phrase]]\ntags = ['X']",
            "file:2: expected `words` or `pattern`, found neither",
        ),
    ] {
        let message = Desk::new(&[("file", file)]).refusal(&format!("tag -l ru --{flag} file"));
        assert!(message.contains(cause), "{message}");
    }
}
