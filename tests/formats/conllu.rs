//! CoNLL-U and MorphoRuEval, valid and malformed.

use std::fs;

use ::conllu::io::Reader;

use crate::{blank, column, data, flexia, json_lines, refusal, run, tabbed, tag};

/// The lines without the columns that are predicted.
fn unpredicted(conllu: &str) -> Vec<Vec<&str>> {
    let lines = conllu
        .split('\n')
        .map(|line| line.split('\t').collect::<Vec<_>>());
    lines
        .map(|cells| {
            if cells[0].parse::<u32>().is_ok() {
                [&cells[..2], &cells[6..]].concat()
            } else {
                cells
            }
        })
        .collect()
}

#[test]
fn only_predicted_columns_change() {
    let input = "#  odd\tcomment \n# sent_id = a\n1-2\tдай-ка\t_\t_\t_\tTypo=Yes\t_\t_\t_\tZ=1|A\n\
                 1\tдай\tx\tX\told\tA=B\t0\troot\t0:root\tZ=1|A=b c\n2\tка\t_\t_\t_\t_\t1\tadvmod\t_\t_\n\
                 2.1\tмне\tя\tPRON\t_\t_\t_\t_\t1:iobj\t_\n3\t10 000\t_\t_\t_\t_\t1\tobj\t_\t_\n\
                 4\t_\t_\t_\t_\t_\t1\tpunct\t_\t_\n\n";
    let output = tag("-l ru", input);
    assert_eq!(unpredicted(&output), unpredicted(input));
    assert_eq!(
        output
            .lines()
            .nth(3)
            .unwrap()
            .split('\t')
            .take(4)
            .collect::<Vec<_>>(),
        ["1", "дай", "дать", "VERB"]
    );
}

#[test]
fn xpos_stays_unless_the_model_predicts_it() {
    let folder = tempfile::tempdir().unwrap();
    let row = |xpos| format!("1\tкот\tкот\tNOUN\t{xpos}\t_\t_\t_\t_\t_\n\n");
    for (trained, expected) in [("_", "old"), ("new", "new")] {
        flexia(&folder, "train -o model", &row(trained).repeat(20));
        assert_eq!(flexia(&folder, "tag -m model", &row("old")), row(expected));
        assert_eq!(
            flexia(&folder, "tag -m model --keep", &row("old")),
            row("old")
        );
    }
}

#[test]
fn the_head_of_a_fixed_expression_keeps_its_ext_pos() {
    let rows = |feats: &str, relation: &str| {
        tabbed(&format!(
            "1 Тем _ _ _ {feats} 4 advmod _ _\n2 не _ _ _ _ 1 {relation} _ _\n\
             3 менее _ _ _ _ 1 {relation} _ _\n4 спим _ _ _ _ 0 root _ _"
        ))
    };
    let feats = |flags: &str, input: String| column(&tag(flags, input), 5)[0].to_owned();
    for flags in ["-l ru", "-l ru --confidence", "-l ru --placeholder-tree"] {
        for relation in ["fixed", "fixed:sub"] {
            let kept = feats(flags, rows("ExtPos=INTJ|Tense=Past", relation));
            assert!(kept.contains("|ExtPos=INTJ|"), "{kept}");
            assert!(kept.contains("Case=") && !kept.contains("Tense"), "{kept}");
        }
        assert!(!feats(flags, rows("ExtPos=INTJ", "dep")).contains("INTJ"));
        // A sentence with `fixed` takes another path through the writer, with the same result.
        let [fixed, other] = ["fixed", "dep"].map(|relation| tag(flags, rows("_", relation)));
        assert_eq!(fixed.replace("fixed", "dep"), other);
    }
}

#[test]
fn a_placeholder_tree_fills_only_missing_heads() {
    let tree = |input: &str| {
        let output = tag("-l ru --placeholder-tree", input);
        format!(
            "{} / {}",
            column(&output, 6).join(" "),
            column(&output, 7).join(" ")
        )
    };
    assert_eq!(tree("Кот спит. Да"), "0 1 1 0 / root dep punct root");
    assert_eq!(tree(&blank("Кот спит")), "0 1 / root dep");
    let partial = "1 Наш _ _ _ _ 2 det _ _\n2 кот _ _ _ _ _ nsubj _ _\n3 спит _ _ _ _ 0 root _ _\n4 . _ _ _ _ _ _ _ _";
    assert_eq!(tree(&tabbed(partial)), "2 3 0 3 / det nsubj root punct");
    let whole =
        tabbed("1-2 дай-ка _ _ _ _ _ _ _ _\n1 дай _ _ _ _ 0 root _ A\n2 ка _ _ old _ 1 advmod _ _");
    assert_eq!(
        tag("-l ru --confidence --placeholder-tree", &whole),
        tag("-l ru --confidence", &whole)
    );
    assert!(
        refusal("-l ru --placeholder-tree --output-format jsonl", "")
            .contains("--placeholder-tree")
    );
}

#[test]
fn the_conllu_crate_reads_the_output() {
    let output = tag(
        "-l ru --alternatives 0.001",
        "Нож сделан из стали. Дни стали короче.\n\nЧто | это = такое?",
    );
    let sentences: Vec<_> = Reader::new(output.as_bytes())
        .into_iter()
        .map(Result::unwrap)
        .collect();
    let lemmas = sentences
        .iter()
        .flat_map(|sentence| sentence.iter().filter_map(|node| node.token()?.lemma()));
    assert_eq!(sentences.len(), 3);
    assert_eq!(lemmas.collect::<Vec<_>>(), column(&output, 2));
}

#[test]
fn faults_are_named_with_their_line() {
    let good = blank("Кот спит");
    for (broken, line, cause) in [
        (good.replace("спит\t_", "спит"), 5, "found 9"),
        (good.replace('\t', " "), 4, "spaces do not separate"),
        (good.replace("спит", ""), 5, "FORM column is empty"),
        (good.replace("2\t", "3\t"), 5, "expected word ID 2"),
        (good.replace("2\t", "02\t"), 5, "expected an ID"),
        (good.replace("2\t", "2-3\t"), 5, "ends at word 3"),
        (good.replace("\n\n", "\n").repeat(2), 6, "blank line"),
    ] {
        let message = refusal("-l ru", format!("{good}{broken}"));
        assert!(
            message.contains(&format!("<stdin>:{line}: ")) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn broken_conllu_is_not_taken_for_text() {
    let good = blank("Кот спит");
    for broken in [
        good.replace('\t', " "),
        good.replace('\t', ";"),
        good.replace("\t_\t_\n", "\n"),
        good.replacen("1\t", "x\t", 1),
        good.replacen("\t_\t_\t_\t_\t_\n", "\n", 1),
        format!("Мой корпус\n\n{good}"),
        "# sent_id = 1\nКот спит.\n".into(),
        "1;Кот;кот;NOUN;Case=Nom\n".into(),
    ] {
        assert!(refusal("-l ru", &broken).contains("<stdin>:"), "{broken}");
    }
    assert_eq!(
        column(&tag("-l ru --input-format text", &good), 1)[..2],
        ["1", "Кот"]
    );
}

#[test]
fn skipping_copies_a_broken_sentence_and_counts_it() {
    let (good, broken) = (blank("Кот спит"), "# sent_id = 2\n1\tПёс\n2\tлает\n\n");
    let damaged = [b"1\t\xff\t_\t_\t_\t_\t_\t_\t_\t_\n\n", good.as_bytes()].concat();
    let input = [good.as_bytes(), broken.as_bytes(), &damaged].concat();
    let (skipped, tagged) = (run("-l ru --on-error skip", &input), tag("-l ru", &good));
    assert!(skipped.succeeded);
    assert_eq!(
        skipped.out,
        format!("{tagged}{broken}{}{tagged}", blank("\u{fffd}"))
    );
    assert!(
        [":5: ", ":8: ", "skipped 2 "]
            .iter()
            .all(|part| skipped.err.contains(part)),
        "{}",
        skipped.err
    );
    assert_eq!(
        run("-l ru --on-error skip --output-format lemmas", &input).out,
        "кот спать\n\n\nкот спать\n"
    );
    let objects = json_lines(&run("-l ru --on-error skip --output-format jsonl", &input).out);
    assert_eq!(
        (objects.len(), &objects[1]["source"]),
        (4, &broken[..broken.len() - 1].into())
    );
    assert_eq!(run("-l ru", &input).out, tagged);
}

#[test]
fn morphorueval_is_read_and_written() {
    let expected = tag("-l ru --output-format morphorueval", blank("Кот спит"));
    assert!(expected.starts_with("1\tКот\tкот\tNOUN\tAnimacy=Anim|") && expected.ends_with("\n\n"));
    for input in [
        "1\tКот\n2\tспит\n",
        "1\tКот\tX\t_\n2\tспит\tX\t_\n",
        "1\tКот\tx\tX\tA=B\n2\tспит\tx\tX\t_\n",
    ] {
        assert_eq!(tag("-l ru --output-format morphorueval", input), expected);
        assert_eq!(column(&tag("-l ru", input), 2), ["кот", "спать"]);
    }
    assert_eq!(
        column(
            &tag("-l ru --keep", "1\tКот\tкотик\tNOUN\t_\n2\tспит\t_\t_\t_\n"),
            2
        ),
        ["котик", "спать"]
    );
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn the_validators_valid_files_pass_through() {
    let files: Vec<_> = fs::read_dir(data("ud-format/valid")).unwrap().collect();
    assert!(!files.is_empty());
    for file in files {
        let input = fs::read_to_string(file.unwrap().path()).unwrap();
        assert_eq!(unpredicted(&tag("-l ru", &input)), unpredicted(&input));
    }
}

#[test]
#[ignore = "needs FLEXIA_DATA"]
fn the_validators_invalid_files_are_harmless_or_refused() {
    let files: Vec<_> = fs::read_dir(data("ud-format/invalid-level1"))
        .unwrap()
        .collect();
    assert!(!files.is_empty());
    for file in files {
        let input = fs::read_to_string(file.unwrap().path()).unwrap();
        let (stopped, skipped) = (run("-l ru", &input), run("-l ru --on-error skip", &input));
        let line = stopped
            .err
            .split(':')
            .nth(2)
            .and_then(|line| line.parse::<u32>().ok());
        assert!(stopped.succeeded || line.is_some(), "{}", stopped.err);
        assert!(skipped.succeeded, "{}", skipped.err);
        let filled = |text: &str| {
            text.lines()
                .filter(|line| !line.trim().is_empty())
                .collect::<Vec<_>>()
                .join("\n")
        };
        assert_eq!(column(&filled(&skipped.out), 1), column(&filled(&input), 1));
    }
}
