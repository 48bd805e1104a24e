use std::io::{self, Read};

use proptest::prelude::*;
use unicode_normalization::UnicodeNormalization;

use super::*;
use crate::base::Result;
use crate::io::{Format, ReadOptions, read_corpus_from};
use crate::model::Model;
use crate::segment::is_space;
use crate::tagger::Options;

/// Gives its bytes a few at a time, as a slow pipe does.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.1.min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

fn tag(input: &[u8], step: usize, settings: &StreamOptions) -> (String, Result<(), String>) {
    let (model, mut output) = (Model::bundled("ru").unwrap(), Vec::new());
    let result = Pipeline {
        model: &model,
        options: &Options::default(),
        settings,
    }
    .tag(Trickle(input, step), "in", &mut output);
    (
        String::from_utf8_lossy(&output).into(),
        result.map_err(|error| error.to_string()),
    )
}

fn reading(format: Format, output: OutputFormat) -> StreamOptions {
    StreamOptions {
        read: ReadOptions {
            format: Some(format),
            encoding: Some(encoding_rs::UTF_8),
            ..ReadOptions::default()
        },
        output,
        ..StreamOptions::default()
    }
}

const FORMATS: [Format; 4] = [
    Format::Conllu,
    Format::Text,
    Format::Tokens,
    Format::Vertical,
];

const TEXT: &str = "([аБв1x ]|кот |Дом|[.,!?«»\"()#_|=\\\\-]|\\. |\n|\n\n|\r\n|\t|\0|\u{2028}|и\u{306}|\u{ad}|🙂|\\PC){0,50}";

fn conllu() -> impl Strategy<Value = String> {
    let cell = "[_a-zа-я=|#:]([ a-zа-я=|]{0,5}[a-я&&\\pL])?";
    let word = (prop::array::uniform9(cell), 0..6);
    let sentence = (
        prop::collection::vec("#[ -~а-я]{0,12}", 0..3),
        prop::collection::vec(word, 1..6),
    );
    prop::collection::vec(sentence, 0..4).prop_map(|sentences| {
        let mut text = String::new();
        for (comments, words) in sentences {
            comments
                .iter()
                .for_each(|comment| text += &format!("{comment}\n"));
            for (id, (cells, extra)) in (1..).zip(&words) {
                let cells = cells.join("\t");
                if *extra == 0 && id % 2 == 1 && id < words.len() {
                    text += &format!("{id}-{}\t{cells}\n", id + 1);
                }
                text += &format!("{id}\t{cells}\n");
                if *extra == 1 {
                    text += &format!("{id}.1\t{cells}\n");
                }
            }
            text += "\n";
        }
        text
    })
}

/// CoNLL-U without the columns that are predicted.
fn unpredicted(text: &str) -> Vec<Vec<&str>> {
    let lines = text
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

proptest! {
    #![proptest_config(flexia_testing::seeded(200))]

    #[test]
    fn conllu_changes_only_in_predicted_columns(input in conllu(), step in 1..200usize) {
        let (output, result) = tag(input.as_bytes(), step, &reading(Format::Conllu, OutputFormat::Conllu));
        prop_assert_eq!(result, Ok(()));
        prop_assert_eq!(unpredicted(&output), unpredicted(&input));
    }

    #[test]
    fn text_is_rebuilt_from_conllu(input in TEXT) {
        let (output, result) = tag(input.as_bytes(), 64, &reading(Format::Text, OutputFormat::Conllu));
        prop_assert_eq!(result, Ok(()));
        let mut rebuilt = String::new();
        for sentence in read_corpus_from(output.as_bytes(), "out", &ReadOptions::default()).unwrap().sentences {
            let space = |misc: &str| if misc == "SpaceAfter=No" { "" } else { " " };
            let text: String = sentence.words.iter().flat_map(|word| [&word.form, space(&word.misc)]).collect();
            prop_assert_eq!(Some(text.trim_end()), sentence.text.as_deref());
            rebuilt += &text;
        }
        let words: Vec<_> = input.split(is_space).filter(|word| !word.is_empty()).collect();
        prop_assert_eq!(rebuilt.trim_end(), words.join(" ").nfc().collect::<String>());
    }

    #[test]
    fn offsets_point_at_the_words(input in TEXT, step in 1..9usize) {
        let (output, result) = tag(input.as_bytes(), step, &reading(Format::Text, OutputFormat::Jsonl));
        prop_assert_eq!(result, Ok(()));
        let (characters, mut found): (Vec<char>, _) = (input.chars().collect(), String::new());
        for line in output.lines() {
            for word in serde_json::from_str::<serde_json::Value>(line).unwrap()["words"].as_array().unwrap() {
                let [start, end] = ["start", "end"].map(|key| word[key].as_u64().unwrap() as usize);
                prop_assert_eq!(&word["form"], &String::from_iter(&characters[start..end]));
                found.extend(&characters[start..end]);
            }
        }
        prop_assert_eq!(found, input.replace(is_space, ""));
    }

    #[test]
    fn damage_gives_the_same_result_however_it_arrives(
        input in prop_oneof![conllu(), TEXT],
        (place, byte) in (any::<prop::sample::Index>(), prop::sample::select(&b"\t\n\r\xff-0 #"[..])),
        (format, skip_errors) in (prop::sample::select(&FORMATS[..]), any::<bool>()),
    ) {
        let mut input = input.into_bytes();
        input.insert(place.index(input.len() + 1), byte);
        let settings = StreamOptions { skip_errors, ..reading(format, OutputFormat::Jsonl) };
        prop_assert_eq!(tag(&input, 1, &settings), tag(&input, 1 << 20, &settings));
    }
}

proptest! {
    #![proptest_config(flexia_testing::seeded(50))]

    #[test]
    fn vertical_structure_is_kept_however_it_arrives(
        input in "<doc>\n((кот|спит|<|&amp;|<s>|</s>|<p>|</p>|<g/>|<name>|</name>|<doc id=\"2\">|)\n){0,24}",
        step in 1..20usize,
    ) {
        for output in [OutputFormat::Conllu, OutputFormat::Vertical, OutputFormat::Tsv] {
            let settings = reading(Format::Vertical, output);
            prop_assert_eq!(tag(input.as_bytes(), step, &settings), tag(input.as_bytes(), 1 << 20, &settings));
        }
        let (output, result) = tag(input.as_bytes(), step, &reading(Format::Vertical, OutputFormat::Vertical));
        prop_assert_eq!(result, Ok(()));
        let first_cells = |text: &str| {
            let cells = text.lines().filter_map(|line| line.split('\t').next());
            Vec::from_iter(cells.filter(|cell| !cell.is_empty()).map(|cell| cell.replace("&lt;", "<")))
        };
        prop_assert_eq!(first_cells(&output), first_cells(&input));
    }
}

#[test]
fn threads_and_batches_do_not_change_long_text() {
    let mut random = fastrand::Rng::with_seed(1);
    let words = [
        "кот ",
        "спит ",
        "на ",
        "окне. ",
        "Мы ",
        "А. ",
        "стали, ",
        "«Дом» ",
        "где? ",
    ];
    let mut text: String = (0..50_000)
        .map(|_| words[random.usize(..words.len())])
        .collect();
    text += &text
        .replace("окне. ", "окне.\n")
        .replace("где? ", "где?\n\n");
    let expected = tag(text.as_bytes(), usize::MAX, &StreamOptions::default());
    assert!(expected.1.is_ok() && expected.0.lines().count() > 100_000);
    assert_eq!(
        Model::bundled("ru").unwrap().tokenize(&text).len(),
        expected.0.matches("# text").count()
    );
    for (threads, step) in [(2, usize::MAX), (7, 5003), (3, 333)] {
        assert!(
            tag(
                text.as_bytes(),
                step,
                &StreamOptions {
                    threads,
                    ..StreamOptions::default()
                }
            ) == expected,
            "{threads} {step}"
        );
    }
}

#[test]
fn headers_and_line_ends_do_not_depend_on_batches() {
    let joined = "# global.columns = FORM NE\nкот\tO\n\nспит\tO\n\n# global.columns = NE FORM\nO\tпёс\n\nO\tлает\n\n";
    let settings = reading(Format::Conllu, OutputFormat::Lemmas);
    for end in ["\n", "\r\n", "\r"] {
        for step in [1, 7, 50, 1000] {
            let (lemmas, result) = tag(joined.replace('\n', end).as_bytes(), step, &settings);
            assert_eq!(
                (&*lemmas.replace('ё', "е"), result),
                ("кот\nспать\nпес\nлаять\n", Ok(())),
                "{end:?} {step}"
            );
        }
    }
}
