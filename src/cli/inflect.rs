//! `flexia inflect`.

use anyhow::bail;
use flexia_console::{print, printable};
use flexia_core::lexicon::Origin;
use flexia_core::model::Inflection;
use flexia_core::pipeline::inflection_as_json;

use super::model::ModelArgs;

/// Print the form of a lemma that has the given features, or its whole paradigm
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// The word to inflect, in its dictionary form
    lemma: String,
    /// UD features such as 'Case=Gen|Number=Plur', optionally preceded by a UPOS. A UPOS alone
    /// prints the paradigm for that part of speech
    features: Vec<String>,
    /// List every matching form with its tag, instead of only the best form
    #[arg(long)]
    all: bool,
    /// Print a JSON object for each matching form
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let features = args.features.join(" ");
    let forms = args.model.load()?.inflect(&args.lemma, &features)?;
    let Some(best) = forms.first() else {
        let with = if features.is_empty() { "" } else { " with " };
        bail!("found no form of {:?}{with}{features}", args.lemma);
    };
    let text = if args.json {
        forms.iter().map(json_line).collect()
    } else if args.all || !features.contains('=') {
        forms.iter().map(table_line).collect()
    } else if best.origin() == Origin::Guess {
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
