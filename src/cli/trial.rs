//! Accuracy of both engines on a gold file, for tuning.
use crate::{Engine, Options, Tagger};
#[derive(clap::Args)]
pub(super) struct Args {
    model: std::path::PathBuf,
    gold: Vec<std::path::PathBuf>,
    #[arg(long)]
    errors: bool,
}
pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let model = crate::Model::open(&args.model)?;
    let mut line = String::new();
    for gold in &args.gold {
        let corpus = crate::io::read_corpus(gold, &Default::default())?;
        for engine in [Engine::Context, Engine::Hmm] {
            let mut tagger = Tagger::with_options(&model, &Options::default().engine(engine));
            let mut c = [0.0f64; 9];
            for s in &corpus.sentences {
                let forms = s.forms();
                for (cands, w) in tagger.candidates(&forms).iter().zip(&s.words) {
                    c[5] += cands.contains(&(&*w.upos, &*w.feats)) as u8 as f64;
                    c[6] += cands.len() as f64;
                    if args.errors && engine == Engine::Context && !cands.contains(&(&*w.upos, &*w.feats)) {
                        println!("R\t{}\t{} {}\t{:?}", w.form, w.upos, w.feats, cands[0]);
                    }
                }
                for (at, (r, w)) in tagger.tag(&forms).iter().zip(&s.words).enumerate() {
                    let fold = |x: &str| x.to_lowercase().replace('ё', "е").replace('\u{301}', "");
                    let cng: Vec<_> = crate::tag::features(&w.feats)
                        .filter(|p| ["Case", "Number", "Gender"].contains(&p.0))
                        .collect();
                    let hits = [
                        true,
                        r.upos() == &*w.upos,
                        r.feats() == &*w.feats,
                        r.lemma() == &*w.lemma,
                        fold(r.lemma()) == fold(&w.lemma),
                    ];
                    for i in 0..5 {
                        c[i] += hits[i] as u8 as f64;
                    }
                    if !cng.is_empty() {
                        c[7] += 1.0;
                        c[8] += cng.iter().all(|p| r.feature(p.0) == Some(p.1)) as u8 as f64;
                    }
                    if args.errors && engine == Engine::Context && hits.contains(&false) {
                        let diff = |a: &str, b: &str| {
                            a.split('|').filter(|x| !b.split('|').any(|y| y == *x)).collect::<Vec<_>>().join("|")
                        };
                        println!(
                            "{}\t{}\t{}\t{}\t{} {}\t{} {}\t{}\t{}",
                            if hits[1] && hits[2] {
                                "L"
                            } else if hits[3] {
                                "T"
                            } else {
                                "B"
                            },
                            w.form,
                            w.lemma,
                            r.lemma(),
                            w.upos,
                            diff(&w.feats, r.feats()),
                            r.upos(),
                            diff(r.feats(), &w.feats),
                            r.origin().as_str(),
                            forms[at.saturating_sub(3)..forms.len().min(at + 4)].join(" ")
                        );
                    }
                }
            }
            let p = |i: usize| 100.0 * c[i] / c[0];
            line += &format!(
                "{:.2} {:.2} L {:.2} {:.2} cng {:.2} R {:.2}/{:.1} | ",
                p(1),
                p(2),
                p(3),
                p(4),
                100.0 * c[8] / c[7],
                p(5),
                c[6] / c[0]
            );
        }
    }
    println!("{line} T={} tags={}", model.0.card.temperatures.context, model.0.vocabulary.tags.len());
    Ok(())
}
