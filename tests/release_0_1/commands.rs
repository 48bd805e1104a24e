//! Every command, flag and flag value.

use std::io::Read;

use serde_json::Value;

use super::Folder;

const TEXT: &str = "Мы купили газету.\n";
const ROW: &str = "3\tгазету\tгазета\tNOUN\t";

fn cp1251(text: &str) -> Vec<u8> {
    let byte = |letter| match letter {
        'А'..='я' => (letter as u32 - 'А' as u32) as u8 + 0xc0,
        'ё' => 0xb8,
        _ => u8::try_from(letter).unwrap(),
    };
    text.chars().map(byte).collect()
}

fn json(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.run(arguments)).unwrap()
}

#[test]
fn help_and_exit_statuses() {
    let folder = Folder::new();
    for (arguments, expected) in [
        ("--help", "tag"),
        ("-h", "tag"),
        ("help tag", "--keep"),
        ("tag -h", "--keep"),
    ] {
        folder.prints(arguments, "", expected);
    }
    for (arguments, expected) in [
        ("--version", "flexia "),
        ("-V", "flexia "),
        ("man", ".TH"),
        ("man tag", "keep"),
    ] {
        folder.prints(arguments, "", expected);
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        folder.prints(&format!("completions {shell}"), "", "inflect");
    }
    folder.exits(1, "tag -m missing.model", TEXT);
    folder.exits(2, "tag --no-such-flag", TEXT);
}

#[test]
fn every_way_to_choose_a_model() {
    let folder = Folder::new();
    for model in [
        "-l ru",
        "--lang ru",
        "--language ru",
        "-m learned.model",
        "--model learned.model",
    ] {
        for (command, expected) in [
            ("tag", ROW),
            ("analyze кошек", "кошек\tкошка\tNOUN\t"),
            ("inflect кошка Case=Gen|Number=Plur", "кошек\n"),
            ("explain", "газета"),
            ("audit predicted.conllu", "predicted.conllu:"),
            ("score", "\tМы купили газету.\n"),
            ("eval gold.conllu predicted.conllu --json", "unknown"),
            ("info", "words"),
        ] {
            folder.prints(&format!("{command} {model}"), TEXT, expected);
        }
    }
    folder.prints("tag -l bg", "Котките спят.", "1\tКотките\tкотка\tNOUN\t");
}

#[test]
fn every_command_that_tags_takes_an_engine_words_and_rules() {
    let folder = Folder::new();
    for engine in ["context", "hmm"] {
        let flags =
            format!("-m learned.model --engine {engine} --user-dict user.tsv --rules rules.toml");
        folder.prints(
            &format!("tag {flags} --output-format lemmas"),
            "спб флешек",
            "Петербург флешка\n",
        );
        folder.prints(&format!("tag {flags}"), "в школе", "Case=Dat");
        folder.prints(&format!("tag {flags}"), "на карте", "Case=Dat");
        folder.prints(
            &format!("analyze {flags} спб"),
            "",
            "спб\tПетербург\tPROPN\tAbbr=Yes\t",
        );
        folder.prints(&format!("explain {flags} спб"), "", "Петербург");
        folder.prints(
            &format!("audit {flags} predicted.conllu"),
            "",
            "predicted.conllu:",
        );
    }
}

#[test]
fn tag_reads() {
    let folder = Folder::new();
    let (conllu, columns) = (
        "1\tкомнате\tсвоя\t_\t_\t_\t0\troot\t_\tA=b\n\n",
        "1\tкомнате\n\n",
    );
    for (flags, input, expected) in [
        ("-", TEXT, "# sent_id = 1\n# text = Мы купили газету.\n"),
        ("--input-format auto", TEXT, ROW),
        ("--input-format text --threads 2", TEXT, ROW),
        ("--input-format tokens", "Мы купили газету .\n", ROW),
        ("--input-format conllu", conllu, "\t0\troot\t_\tA=b\n\n"),
        (
            "--input-format morphorueval",
            columns,
            "1\tкомнате\tкомната\tNOUN\t",
        ),
        ("--keep", conllu, "1\tкомнате\tсвоя\tNOUN\t"),
        (
            "--sentence-per-line --output-format lemmas",
            "в комнате\nна карте\n",
            "в комната\nна карта\n",
        ),
        ("--on-error skip broken.conllu", "", "\tкомната\t"),
        ("text.txt gold.conllu", "", "# newdoc id = text.txt\n"),
    ] {
        folder.prints(&format!("tag -m learned.model {flags}"), input, expected);
    }
    folder.prints("tag -m learned.model --encoding cp1251", cp1251(TEXT), ROW);
    folder.exits(1, "tag -m learned.model --on-error stop broken.conllu", "");
}

#[test]
fn tag_writes() {
    let folder = Folder::new();
    for (flags, expected) in [
        ("--output-format conllu", "4\t.\t.\tPUNCT\t_\t_\t"),
        ("--output-format lemmas", "мы купить газета .\n"),
        ("--output-format morphorueval", "4\t.\t.\tPUNCT\t_\n\n"),
        ("--output-format jsonl", r#""form":"газету""#),
        ("--confidence", "Confidence="),
        ("--positional ru", "\tNOUN\tNcfsan\t"),
        ("--positional positional.toml", "\tNOUN\tNc-s\t"),
    ] {
        folder.prints(&format!("tag -m learned.model {flags}"), TEXT, expected);
    }
    folder.prints(
        "tag -m learned.model --alternatives 0",
        "из школ",
        "Alternatives=",
    );
    folder.prints(
        "tag -l bg --positional bg",
        "Котката спи.",
        "\tNOUN\tNcfs-y\t",
    );
    let marked = "1\tсмея\tсмея-(се)\tVERB\t_\t_\t_\t_\t_\t_\n\n";
    folder.prints(
        "tag -l bg --keep --output-format lemmas --lemma-style treebank",
        marked,
        "смея-(се)\n",
    );
    folder.prints(
        "tag -l bg --keep --output-format morphorueval --lemma-style plain",
        marked,
        "\tсмея\tсмея\t",
    );
}

#[test]
fn tag_writes_files() {
    let folder = Folder::new();
    let expected = folder.run("tag -m learned.model predicted.conllu");
    folder.run("tag -m learned.model predicted.conllu -o tagged.conllu.gz");
    let mut unpacked = String::new();
    let packed = std::fs::File::open(folder.path("tagged.conllu.gz")).unwrap();
    flate2::read::MultiGzDecoder::new(packed)
        .read_to_string(&mut unpacked)
        .unwrap();
    assert_eq!(unpacked, expected);
    assert_eq!(
        folder.run("tag -m learned.model tagged.conllu.gz"),
        expected
    );
    folder.run("tag -m learned.model predicted.conllu --output predicted.conllu");
    assert_eq!(folder.read("predicted.conllu"), expected);
}

#[test]
fn train() {
    let folder = Folder::new();
    folder.run(
        "train ru.conllu -o new.model --dict tiny.dict --link-dict tiny.dict --dev gold.conllu --epochs 2 \
         --partial partial.conllu --other predicted.conllu --lexical learned --card card.toml",
    );
    let card = json(&folder, "info new.model --json");
    assert_eq!(
        [&card["name"], &card["lexical"]],
        ["Fixture with XPOS", "learned"]
    );
    assert_eq!(card["epochs"], 2);
    assert!(
        ["ru", "partial", "predicted"]
            .iter()
            .all(|name| card["corpora"].to_string().contains(name))
    );

    let arguments =
        "train --output new.model --lexical counts --alpha 0.25 --epochs 1 --encoding cp1251";
    folder.exits(0, arguments, cp1251(&folder.read("ru.conllu")));
    assert_eq!(json(&folder, "info new.model --json")["alpha"], 0.25);
    folder.run("train -o bundled.model --dict bg --epochs 1 bg.conllu");
    assert_eq!(
        folder.run("analyze -m bundled.model --lemmas прозорците"),
        "прозорец\n"
    );
}

#[test]
fn dict() {
    let folder = Folder::new();
    folder.run("dict build lexicon.tsv -o new.dict --mapping mapping.toml");
    folder.prints("dict check new.dict lexicon.tsv", "", "122");
    folder.prints("info new.dict", "", "Fixture");
    for (table, tag) in [
        ("ru", "Ncmsdy"),
        ("ru", "Yn"),
        ("bg", "Ncms-y"),
        ("positional.toml", "Nc-s"),
    ] {
        let entry = cp1251(&format!("ежу\tёж\t{tag}\n"));
        folder.exits(
            0,
            &format!("dict build --output new.dict --positional {table} --encoding cp1251"),
            &entry,
        );
        folder.exits(0, "dict --encoding cp1251 check new.dict", &entry);
        assert_eq!(json(&folder, "info new.dict --json")["mapped"], true);
    }
    folder.exits(1, "dict check ru", "ежу\tёж\tno such tag\n");
}

#[test]
fn eval() {
    let folder = Folder::new();
    folder.prints("eval gold.conllu gold.conllu --metric ud", "", "100.00");
    folder.prints(
        "eval gold.conllu gold.conllu --metric morphorueval",
        "",
        "100.00",
    );
    folder.prints(
        "eval gold.conllu - --encoding utf-8",
        folder.read("gold.conllu"),
        "100.00",
    );
    for _ in 0..2 {
        folder.run("eval gold.conllu predicted.conllu --baseline gold.conllu --report report.html");
    }
    assert!(folder.read("report.html").contains("<html"));
    assert_eq!(
        json(&folder, "eval gold.conllu predicted.conllu --json")["UPOS"]["correct"],
        10
    );
}

#[test]
fn analyze_inflect_and_explain() {
    let folder = Folder::new();
    for (arguments, input, expected) in [
        ("analyze", "кошек\n", "\tdictionary\n"),
        ("analyze --lemmas кошек комнате", "", "кошка\nкомната\n"),
        ("analyze --json кошек", "", r#""lemma":"кошка""#),
        ("inflect кошка", "", "кошками\tNOUN\t"),
        ("inflect кошка NOUN Case=Ins Number=Plur", "", "кошками\n"),
        ("inflect кошка Case=Ins --all", "", "кошками\tNOUN\t"),
        ("inflect кошка Case=Ins --json", "", r#""form":"кошками""#),
        ("explain Мы купили газету.", "", "газета"),
        ("explain --tokens --limit 1", "в комнате", "комната"),
        ("explain --svg -", TEXT, "<svg"),
    ] {
        folder.prints(&format!("{arguments} -m learned.model"), input, expected);
    }
    folder.prints(
        "analyze -m learned.model --lemmas --encoding cp1251",
        cp1251("кошек\n"),
        "кошка\n",
    );
    folder.exits(0, "explain -m learned.model --svg lattice.svg", TEXT);
    assert!(folder.read("lattice.svg").contains("газета"));
}

#[test]
fn audit_and_score() {
    let folder = Folder::new();
    let wrong = cp1251(&folder.read("predicted.conllu"));
    assert_eq!(
        folder
            .exits(
                0,
                "audit -m learned.model --limit 1 --json --encoding cp1251",
                wrong
            )
            .lines()
            .count(),
        1
    );
    let both = folder.read("ru.conllu") + &folder.read("predicted.conllu");
    folder.prints("audit --folds 2 --dict tiny.dict", both, "газету");

    for format in ["auto", "text", "tokens"] {
        let arguments = format!(
            "score -m learned.model --input-format {format} --sentence-per-line --encoding cp1251"
        );
        let output = folder.exits(0, &arguments, cp1251("в комнате\nна карте\n"));
        let rows: Vec<Vec<_>> = output
            .lines()
            .map(|line| line.split('\t').collect())
            .collect();
        assert!(
            rows[0][0].parse::<f64>().unwrap() < 0.0 && rows[0][2].parse::<f64>().unwrap() > 1.0
        );
        assert_eq!(
            (rows.len(), rows[1][1], rows[1][3], &rows[2][0][..1]),
            (3, "2", "на карте", "#")
        );
    }
    folder.prints(
        "score -m learned.model --input-format conllu --json gold.conllu",
        "",
        "log_probability",
    );
    folder.prints(
        "score -m learned.model --input-format morphorueval",
        "1\tкомнате\n\n",
        "\tкомнате\n",
    );
}

#[test]
fn compare() {
    let folder = Folder::new();
    let methods =
        "most-frequent,context-free,bigram,reverse,vote,ambiguity-class,tbl,memm,hmm,context";
    let all = json(
        &folder,
        &format!(
            "compare --train ru.conllu predicted.conllu --test gold.conllu --methods {methods} --dict tiny.dict \
             --predictions predictions --tbl-rules learned-rules.txt --encoding utf-8 --json"
        ),
    );
    for method in methods.split(',') {
        assert_eq!(all[method]["words"], 12, "{method}");
        assert!(
            folder
                .read(&format!("predictions/{method}.tsv"))
                .contains("газету\t")
        );
    }
    assert!(folder.path("learned-rules.txt").is_file());
    for flags in [
        "--tags full --estimate ml --unknown uniform",
        "--tags upos --estimate add-half --unknown hapax",
        "--tags xpos --unknown product --curve",
        "--unknown suffix --classes classes.tsv --curve curve.svg",
    ] {
        folder.prints(
            &format!("compare --train bg.conllu --folds 2 --methods bigram vote {flags}"),
            "",
            "bigram",
        );
    }
    assert!(folder.read("curve.svg").contains("<svg"));
}
