//! `flexia inflect`.

use anyhow::ensure;
use flexia_console::{print, printable};
use flexia_core::inflection::{Count, InflectOptions, Inflector};
use flexia_core::io::ReadOptions;
use flexia_core::lexicon::Origin;
use flexia_core::model::Inflection;
use flexia_core::pipeline::inflection_as_json;
use flexia_core::tagger::Tagger;

use super::model::TaggerArgs;
use super::phrase_lines::answer_lines;

/// Print a word, phrase or name in the form that has the given features, or all its forms
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    tagger: TaggerArgs,
    /// The word or phrase, in any form. With -, one is read from each line of standard input
    phrase: String,
    /// UD features such as 'Case=Gen|Number=Plur', optionally preceded by a UPOS. A UPOS alone
    /// prints the paradigm for that part of speech
    features: Vec<String>,
    /// Make the phrase agree with this number, which is not printed
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    count: Option<Count>,
    /// The input is a person's name, or a part of one
    #[arg(long)]
    name: bool,
    /// List every matching form with its tag, instead of only the best form
    #[arg(long)]
    all: bool,
    /// Print a JSON object for each matching form
    #[arg(long)]
    json: bool,
    /// The encoding of standard input [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let input = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, options) = args.tagger.load_for(&input)?;
    let mut tagger = Tagger::with_options(&model, &options);
    let request = InflectOptions::default()
        .any_count(args.count)
        .name(args.name);
    let mut inflector = Inflector::new(&model, &options, &args.features.join(" "), &request)?;
    if args.phrase == "-" {
        ensure!(
            !args.all && !inflector.is_for_paradigm(),
            "with -, one form is written for each line: give features or --count, and leave out --all"
        );
        return answer_lines(input, &model, |line| match args.json {
            true => Ok(inflection_as_json(&inflector.forms(&mut tagger, line)?[0]).to_string()),
            false => inflector.best(&mut tagger, line),
        });
    }
    let forms = inflector.forms(&mut tagger, &args.phrase)?;
    let best = &forms[0];
    let is_unknown_word = inflector.is_single_word(&args.phrase)
        && !model.dictionary().is_some_and(|own| own.has(&args.phrase));
    let text = if args.json {
        forms.iter().map(json_line).collect()
    } else if args.all || inflector.is_for_paradigm() {
        forms.iter().map(table_line).collect()
    } else if best.origin() == Origin::Guess && is_unknown_word {
        format!("{}\tguess\n", printable(best.form()))
    } else {
        format!("{}\n", printable(best.form()))
    };
    Ok(print(&text)?)
}

fn json_line(inflection: &Inflection) -> String {
    format!("{}\n", inflection_as_json(inflection))
}

fn table_line(inflection: &Inflection) -> String {
    let form = printable(inflection.form());
    let (upos, feats) = (inflection.upos(), inflection.feats());
    let origin = inflection.origin().as_str();
    format!("{form}\t{upos}\t{feats}\t{origin}\n")
}
