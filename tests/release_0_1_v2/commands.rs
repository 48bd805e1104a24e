//! What this release added to the older commands and to the files that they read.

use serde_json::Value;

use super::{Folder, TEXT, rows};

#[test]
fn the_new_commands_have_help_and_a_manual_page() {
    let folder = Folder::new();
    let mut commands = vec!["lemmatize"];
    if cfg!(feature = "server") {
        commands.extend(["serve", "review"]);
    }
    for command in commands {
        for arguments in ["@ -h", "@ --help", "help @", "man @"] {
            folder.prints(&arguments.replace('@', command), "", "model");
        }
        folder.exits(2, &format!("{command} --no-such-flag"), "");
    }
}

#[test]
fn vertical_input_and_conllu_plus_are_read() {
    let (folder, vertical) = (Folder::new(), "в\nкомнате\tignored\n\n");
    let flags = "-m text.model --input-format vertical";
    folder.prints(&format!("tag {flags}"), vertical, "2\tкомнате\tкомната\t");
    folder.prints(&format!("score {flags}"), vertical, "\tв комнате\n");
    let plus = "# global.columns = ID FORM NE\n1\tкомнате\tB-LOC\n\n";
    let expected = "ID FORM NE LEMMA UPOS FEATS\n1\tкомнате\tB-LOC\tкомната\tNOUN\t";
    folder.prints("tag -m text.model", plus, expected);
}

#[test]
fn a_placeholder_tree_has_one_root() {
    let output = Folder::new().run("tag -m text.model --placeholder-tree", TEXT);
    let rows = rows(&output);
    let heads: Vec<_> = rows.iter().map(|row| row[6]).collect();
    assert_eq!(heads, ["0", "1", "1", "1"]);
    assert_eq!([rows[0][7], rows[2][7]], ["root", "dep"]);
}

#[test]
fn the_parts_of_a_split_word_are_tagged_and_audited_as_one() {
    let folder = Folder::new();
    let split =
        "1\tком\tком\tNOUN\t_\t_\t0\troot\t_\t_\n2\tнате\tнате\tPART\t_\t_\t1\tgoeswith\t_\t_\n\n";
    let output = folder.run("tag -m text.model", split);
    let rows = rows(&output);
    assert_eq!(
        [&rows[0][2..4], &rows[1][2..4]],
        [["комната", "NOUN"], ["_", "X"]]
    );
    assert!(rows[0][5].contains("Typo=Yes"));
    folder.prints(
        "audit -m text.model --json",
        split,
        r#""reason":"goeswith""#,
    );
}

#[test]
fn keep_obeys_the_marks_of_a_review() {
    let folder = Folder::new();
    let kept = |misc: &str| {
        let row = format!("1\tкомнате\tсвоя\tNOUN\t_\tCase=Loc\t_\t_\t_\t{misc}\n\n");
        let output = folder.run("tag -m text.model --keep", row);
        let row = &rows(&output)[0];
        (row[2].to_owned(), row[5].contains("Number=Sing"))
    };
    assert_eq!(kept("_"), ("своя".into(), true));
    assert_eq!(kept("Feats=Complete|Reviewed=Yes"), ("своя".into(), false));
    assert_eq!(kept("Reviewed=No"), ("комната".into(), true));
}

#[test]
fn train_takes_silver_text_and_a_size() {
    let folder = Folder::new();
    folder.run(
        "train ru.conllu -o new.model --epochs 1 --max-size 0.5 \
         --silver silver.conllu --silver silver.conllu --text plain.txt --text plain.txt",
        "",
    );
    assert!(folder.path("new.model").metadata().unwrap().len() <= 500_000);
    let card: Value = serde_json::from_str(&folder.run("info --json new.model", "")).unwrap();
    for (file, role) in [("silver.conllu", "silver"), ("plain.txt", "text")] {
        let mut corpora = card["corpora"].as_array().unwrap().iter();
        assert!(
            corpora.any(|corpus| corpus["file"] == file && corpus["role"] == role),
            "{card}"
        );
    }
}

#[test]
fn only_force_replaces_a_file_of_another_kind() {
    let folder = Folder::new();
    let model = std::fs::read(folder.path("clitics.model")).unwrap();
    for (arguments, old) in [
        ("tag -m text.model gold.conllu -o", &model[..]),
        ("lemmatize -m text.model plain.txt -o", &model),
        ("train --epochs 1 gold.conllu -o", b"notes"),
        ("dict build lexicon.tsv -o", b"notes"),
        ("eval gold.conllu gold.conllu --report", b"notes"),
        ("explain -m text.model газету --svg", b"notes"),
        (
            "compare --train ru.conllu --folds 2 --methods bigram --curve",
            b"notes",
        ),
    ] {
        folder.write("out", old);
        let is_kept = || std::fs::read(folder.path("out")).unwrap() == old;
        folder.exits(1, &format!("{arguments} out"), "");
        assert!(is_kept(), "{arguments}");
        folder.run(&format!("{arguments} out --force"), "");
        assert!(!is_kept(), "{arguments}");
    }
}

#[test]
fn lists_and_user_dictionaries_may_be_tables_with_a_header() {
    let folder = Folder::new();
    folder.write("list.csv", "Lemma;Form;Tag\nкошка;кошек;\"n,pl,gen\"\n");
    folder.run("dict build -o new.dict list.csv --mapping mapping.toml", "");
    folder.run("dict check new.dict", "кошек\tкошка\tn,pl,gen\n");
    for (table, word, expected) in [
        (
            "upos,lemma,form,feats\nPROPN,Петербург,спб,Abbr=Yes\n",
            "спб",
            "Петербург\tPROPN\t_\tAbbr=Yes",
        ),
        (
            "lemma,like\nфлешка,кошка\n",
            "флешек",
            "флешек\tфлешка\tNOUN",
        ),
    ] {
        folder.write("user.csv", table);
        folder.prints("tag -m text.model --user-dict user.csv", word, expected);
    }
}

#[test]
fn rules_may_have_patterns() {
    let folder = Folder::new();
    let rules = r#"
[[word]]
pattern = '[A-Z]{2}\d+'
tags = ["PROPN"]

[[phrase]]
pattern = '(?i)в комнат\w+'
tags = ["ADP", "NOUN Case=Dat"]
"#;
    folder.write("patterns.toml", rules);
    let arguments = "tag -m text.model --input-format tokens --rules patterns.toml";
    let output = folder.run(arguments, "В комнате KX450\n");
    let rows = rows(&output);
    assert!(
        rows[1][5].contains("Case=Dat") && rows[2][3] == "PROPN",
        "{output}"
    );
}

#[test]
fn a_mapping_may_have_spelling_rules() {
    let folder = Folder::new();
    folder.run(
        "dict build -o new.dict lexicon.tsv --mapping mapping.toml",
        "",
    );
    folder.run(
        "train -o new.model --dict new.dict --epochs 2 ru.conllu",
        "",
    );
    folder.prints("analyze -m new.model --lemmas газетѣ", "", "газета\n");
}

#[test]
fn a_positional_table_may_have_conditions_and_a_list_of_tags() {
    let folder = Folder::new();
    let table = r#"
[attributes.government]
g = { write = [{ ud = "ADP", forms = "из*" }] }
l = { write = [{ forms = "в на", next = "Case=Loc" }] }

[attributes.case]
g = "Case=Gen"
l = "Case=Loc"

[[categories]]
letter = "S"
ud = "ADP"
positions = ["government"]

[[categories]]
letter = "N"
ud = "NOUN"
positions = ["case"]
listed = "N N[l]"
"#;
    folder.write("own.toml", table);
    let arguments = "tag -m text.model --input-format morphorueval --keep --positional own.toml";
    let words = "1\tв\tв\tADP\t_\n2\tкомнате\tкомната\tNOUN\tCase=Loc\n\
                 3\tиз\tиз\tADP\t_\n4\tшколы\tшкола\tNOUN\tCase=Gen\n\n";
    let output = folder.run(arguments, words);
    let tags: Vec<_> = rows(&output).iter().map(|row| row[4]).collect();
    assert_eq!(tags, ["Sl", "Nl", "Sg", "N"]);
}
