//! Each word of the text as the network sees it: rows of the embedding table, and proposed tags.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inventory::TagParts;
use super::stop::StopFlag;
use super::text::Text;
use crate::base::Result;
use crate::base::numbering::Numbering;
use crate::base::tag::TagId;
use crate::dictionary::{Dictionary, grammemes};
use crate::lexicon::{
    CountModel, Feature, FeatureGroup, Lexicon, Place, TagCandidate, TagCandidates, TagRelation,
    WordType,
};
use crate::store::Key;

/// Bounds the size of a model. The rarest cues go first.
const MOST_PLAIN_CUES: usize = 24_000;
/// Training moves every part of a tag at once, so each counts for less than a cue of its own.
const PART_WEIGHT: f32 = 0.5;

/// One in this many new words is disguised as missing from the dictionary. Those truly missing are mostly names and
/// slips, and alone would not teach that a new word usually inflects as its ending says.
const DISGUISED: u64 = 8;

/// What is known without one fold.
pub(super) struct Fold {
    pub lexicon: Lexicon,
    pub counts: Option<CountModel>,
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub row: u32,
    pub weight: f32,
    pub group: FeatureGroup,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub tag: TagId,
    pub evidence: [u16; 3],
    /// log p(t|w), where that comes from counts.
    pub base: f32,
}

/// A word type, as one fold sees it.
pub(super) struct Example {
    pub terms: Box<[Term]>,
    pub choices: Box<[Choice]>,
    /// If other tags are possible too, the first two slots of their evidence.
    pub open: Option<[u16; 2]>,
}

pub(super) struct Examples {
    pub list: Vec<Example>,
    /// For each token of the text, its example.
    pub of_token: Vec<u32>,
    pub rows: usize,
    /// Every cue that gets a vector, and the weighted rows that sum to it.
    pub cues: FxHashMap<Key, Vec<(u32, f32)>>,
}

struct Draft {
    cues: Vec<Feature>,
    word: Key,
    choices: Box<[Choice]>,
    open: Option<[u16; 2]>,
}

fn draft(
    fold: &Fold,
    form: &str,
    place: Place,
    (word, proposals): &mut (WordType, TagCandidates),
) -> Draft {
    let (lexicon, mut cues) = (&fold.lexicon, Vec::new());
    lexicon.read(form, place, word);
    let is_new = word.count == 0 && word.is_in_dictionary() && word.shape.letters > 4;
    if is_new
        && word
            .key
            .number(lexicon.corpus.summary.words)
            .0
            .is_multiple_of(DISGUISED)
    {
        lexicon.read_with(form, place, Dictionary::guess, word);
    }
    lexicon.cues(word, &mut cues);
    lexicon.propose(word, proposals);
    if let Some(counts) = &fold.counts {
        counts.score(lexicon, word, proposals);
        proposals.prune(10.0, 24);
    }
    let choice = |proposal: &TagCandidate| Choice {
        tag: proposal.tag,
        evidence: lexicon.evidence(word, proposal),
        base: proposal.score,
    };
    let [corpus, dictionary, _] = lexicon.evidence(
        word,
        &TagCandidate {
            tag: TagId(0),
            count: 0,
            fit: 0.0,
            score: 0.0,
        },
    );
    let open = (proposals.open && fold.counts.is_none()).then_some([corpus, dictionary]);
    cues.shrink_to_fit();
    Draft {
        cues,
        word: word.key,
        choices: proposals.list.iter().map(choice).collect(),
        open,
    }
}

impl Examples {
    pub fn new(text: &Text, folds: &[Fold], parts: &TagParts, stop: &StopFlag) -> Result<Self> {
        let mut types = Numbering::<(usize, u32, Place)>::default();
        let tokens = text.passages.iter().flat_map(|passage| {
            text.tokens(passage)
                .iter()
                .map(|token| (passage.fold, token.form, token.place))
        });
        let of_token: Vec<u32> = tokens.map(|key| types.number(&key)).collect();
        let drafts =
            types
                .par_iter()
                .map_init(Default::default, |scratch, &(fold, form, place)| {
                    stop.check()?;
                    Ok(draft(
                        &folds[fold],
                        &text.forms[form as usize],
                        place,
                        scratch,
                    ))
                });
        let drafts: Vec<_> = drafts.collect::<Result<_>>()?;
        let mut rows = Numbering::<Key>::default();
        let mut cues = FxHashMap::from_iter(tag_cues(
            parts,
            folds[0].lexicon.dictionary.as_ref(),
            &mut rows,
        ));
        for key in common_cues(&drafts, &of_token, |key| !cues.contains_key(key)) {
            cues.insert(key, vec![(rows.number(&key), 1.0)]);
        }
        let finish = |draft: Draft| {
            stop.check()?;
            let mut terms: Vec<Term> = Vec::new();
            for cue in &draft.cues {
                for &(row, weight) in cues.get(&cue.key).into_iter().flatten() {
                    match terms.iter_mut().find(|term| term.row == row) {
                        Some(term) => term.weight += weight * cue.weight,
                        None => terms.push(Term {
                            row,
                            weight: weight * cue.weight,
                            group: cue.group,
                        }),
                    }
                }
            }
            Ok(Example {
                terms: terms.into(),
                choices: draft.choices,
                open: draft.open,
            })
        };
        let list = drafts.into_par_iter().map(finish).collect::<Result<_>>()?;
        Ok(Self {
            list,
            of_token,
            rows: rows.len(),
            cues,
        })
    }
}

/// The plain cues that occur often enough to be learned. Letters must be shared by several words, or they would only
/// name one word again.
fn common_cues(drafts: &[Draft], of_token: &[u32], is_plain: impl Fn(&Key) -> bool) -> Vec<Key> {
    let mut tokens = vec![0; drafts.len()];
    of_token
        .iter()
        .for_each(|&draft| tokens[draft as usize] += 1);
    let (mut counts, mut words) = (FxHashMap::<Key, u32>::default(), FxHashSet::default());
    for (draft, tokens) in drafts.iter().zip(tokens) {
        for cue in draft.cues.iter().filter(|cue| is_plain(&cue.key)) {
            let is_letters = cue.group == FeatureGroup::Letters;
            *counts.entry(cue.key).or_default() += if is_letters {
                words.insert(cue.key.number(draft.word.0)).into()
            } else {
                tokens
            };
        }
    }
    let least = if of_token.len() < 5000 { 1 } else { 3 };
    let mut counts: Vec<_> = counts
        .into_iter()
        .filter(|count| count.1 >= least)
        .collect();
    counts.sort_unstable_by_key(|&(key, count)| (std::cmp::Reverse(count), key));
    counts
        .into_iter()
        .take(MOST_PLAIN_CUES)
        .map(|count| count.0)
        .collect()
}

/// A cue that names a tag is the sum of the tag's parts.
fn tag_cues(
    parts: &TagParts,
    dictionary: Option<&Dictionary>,
    rows: &mut Numbering<Key>,
) -> Vec<(Key, Vec<(u32, f32)>)> {
    let mut cues = Vec::new();
    for role in [TagRelation::Own, TagRelation::Relative, TagRelation::Tail] {
        for (tag, (all, &basic)) in (0..)
            .map(TagId)
            .zip(parts.of_tag.iter().zip(&parts.basic))
            .take(parts.seen)
        {
            let row = |&part: &u32| {
                (
                    rows.number(&Key::new(200 + role as u64).number(part.into())),
                    PART_WEIGHT,
                )
            };
            cues.push((role.tag(tag), all[..basic].iter().map(row).collect()));
        }
    }
    let Some(dictionary) = dictionary else {
        return cues;
    };
    // A possible name has what the word would have anyway, and more.
    for roles in [
        &[TagRelation::Own][..],
        &[TagRelation::Relative],
        &[TagRelation::Name, TagRelation::Own],
    ] {
        for tag in 0..dictionary.tag_count() as u32 {
            let names = grammemes(dictionary.tag(tag)).chain([dictionary.tag(tag)]);
            let keys = roles.iter().flat_map(|&role| {
                names
                    .clone()
                    .map(move |name| Key::new(210 + role as u64).text(name))
            });
            cues.push((
                roles[0].dictionary_tag(tag),
                keys.map(|key| (rows.number(&key), PART_WEIGHT)).collect(),
            ));
        }
    }
    cues
}
