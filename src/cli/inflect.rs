//! `flexia inflect`.

use anyhow::ensure;
use serde_json::json;

use super::model::ModelArgs;
use super::printable;
use crate::lexicon::Origin;
use crate::model::Inflection;

/// Give the form of a lemma that has some features, or its whole paradigm
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    model: ModelArgs,
    lemma: String,
    /// Such as 'Case=Gen|Number=Plur', perhaps after a UPOS; a UPOS alone picks that paradigm
    features: Vec<String>,
    /// List every fitting form with its tag, and not just the best form
    #[arg(long)]
    all: bool,
    /// Print a JSON object for each fitting form
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let features = args.features.join(" ");
    let forms = args.model.load()?.inflect(&args.lemma, &features)?;
    ensure!(
        !forms.is_empty(),
        "found no form of {:?}{}{features}",
        args.lemma,
        if features.is_empty() { "" } else { " with " }
    );
    let line = |own: &Inflection| {
        let (form, origin) = (printable(own.form()), own.origin().as_str());
        if args.json {
            format!(
                "{}\n",
                json!({ "form": own.form(), "upos": own.upos(), "feats": own.feats(), "origin": origin })
            )
        } else {
            format!("{form}\t{}\t{}\t{origin}\n", own.upos(), own.feats())
        }
    };
    let text = if args.json || args.all || !features.contains('=') {
        forms.iter().map(line).collect()
    } else {
        format!(
            "{}{}\n",
            printable(forms[0].form()),
            if forms[0].origin() == Origin::Guess {
                "\tguess"
            } else {
                ""
            }
        )
    };
    Ok(super::print(&text)?)
}
