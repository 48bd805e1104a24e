//! Reads silver (model-labelled) text. It can have millions of words, so forms, lemmas and tags are
//! replaced by ids as it is read.

use std::path::Path;

use flexia_core::base::orthography::WritingSystem;
use flexia_core::base::sentence::{Sentence, Word};
use flexia_core::base::tag::{EMPTY, Tag, TagId, feature, features};
use flexia_core::base::{Error, Result};
use flexia_core::dictionary::{Dictionary, Entries, Entry, grammemes};
use flexia_core::io::{ReadOptions, SoftLabel, read_sentences};
use flexia_core::store::Key;
use rustc_hash::FxHashMap;

use super::stop::StopFlag;
use super::text::{Labels, TrainingText};

/// Every n-th sentence is lower-cased but keeps its labels, because edited text has no examples of
/// names written without capitals. Lower-casing more sentences reduces accuracy on normally
/// capitalized text.
const LOWER_CASE_PERIOD: usize = 12;

/// The sentences of one file. Its ids for forms, lemmas and tags are local to the file.
pub struct SilverCorpus {
    pub name: String,
    pub(super) sentences: usize,
    pub(super) text: TrainingText,
    /// For each tag, the line where it first occurs, either as a word's tag or as an alternative in
    /// a soft label.
    first_lines: Vec<u64>,
    /// Maps a hash of each sentence's word forms to the index of its first token.
    sentence_keys: FxHashMap<Key, usize>,
}

impl SilverCorpus {
    pub fn read(path: &Path, options: &ReadOptions, stop: &StopFlag) -> Result<Self> {
        let mut corpus = Self {
            name: String::new(),
            sentences: 0,
            text: TrainingText::new(),
            first_lines: Vec::new(),
            sentence_keys: FxHashMap::default(),
        };
        let mut known_tags = FxHashMap::default();
        corpus.name = read_sentences(path, options, |name, sentence| {
            stop.check()?;
            corpus
                .add(sentence, &mut known_tags)
                .map_err(|(line, cause)| Error::at(name, line, cause))
        })?;
        if corpus.sentences == 0 {
            return Err(Error::input(&corpus.name, "the file has no sentences"));
        }
        Ok(corpus)
    }

    /// `known_tags` caches tag ids, so that the features of every word need not be sorted again.
    fn add(
        &mut self,
        sentence: &Sentence,
        known_tags: &mut FxHashMap<String, TagId>,
    ) -> Result<(), (u64, String)> {
        let mut number = |word: &Word, upos: &str, xpos: &str, feats: &str| {
            let tag = *known_tags
                .entry([upos, xpos, feats].join("\t"))
                .or_insert_with(|| TagId(self.text.tags.number(&Tag::new(upos, xpos, feats))));
            self.first_lines.resize(self.text.tags.len(), word.line);
            tag
        };
        let (mut words, mut distributions) = (Vec::new(), Vec::new());
        for (at, word) in sentence.words.iter().enumerate() {
            if &*word.upos == EMPTY && &*word.xpos == EMPTY {
                let cause = "the word has no tag: a --silver file needs a tag on every word, so use --partial for a partly tagged file";
                return Err((word.line, cause.into()));
            }
            let tag = number(word, &word.upos, &word.xpos, &word.feats);
            words.push((&*word.lemma, tag));
            if let Some(soft) = SoftLabel::parse(&word.misc).map_err(|cause| (word.line, cause))? {
                let mut distribution = vec![(tag, soft.confidence)];
                for other in soft.alternatives {
                    distribution.push((
                        number(word, &other.upos, EMPTY, &other.feats),
                        other.probability,
                    ));
                }
                distributions.push((at, distribution));
            }
        }
        let first = self.text.tokens.len();
        let mut forms = sentence.forms();
        let lower: Vec<_>;
        if (self.sentences + 1).is_multiple_of(LOWER_CASE_PERIOD) {
            // The model's own writing system is not known until the main files are read.
            let lemmas = words.iter().map(|&(lemma, _)| lemma);
            let writing = WritingSystem::infer(forms.iter().copied().zip(lemmas));
            lower = forms.iter().map(|form| writing.lowered(form)).collect();
            forms = lower.iter().map(String::as_str).collect();
        }
        self.text.add_sentence(&forms, &words, Labels::Silver);
        for (at, distribution) in distributions {
            self.text.set_soft_label(first + at, distribution);
        }
        self.sentences += 1;
        self.sentence_keys.insert(sentence_key(sentence), first);
        Ok(())
    }

    /// Whether the corpus contains a sentence with the same word forms.
    pub(super) fn has(&self, sentence: &Sentence) -> bool {
        self.sentence_keys.contains_key(&sentence_key(sentence))
    }

    /// For each token that also occurs in one of the `others`, the lemma that people gave it there.
    /// It is spelled as the silver lemma if it is the same word. Otherwise it is used only for a noun
    /// that the dictionary lacks, since other lemmas may follow other conventions. It must also
    /// differ from the form, which some corpora give as the lemma of every unknown word.
    fn annotated_lemmas(
        &self,
        others: &[&Sentence],
        text: &mut TrainingText,
        dictionary: Option<&Dictionary>,
    ) -> FxHashMap<usize, u32> {
        let orthography = text.orthography.clone();
        let bare = |lemma: &str| orthography.without_marks(&orthography.normalized(lemma));
        let mut lemmas = FxHashMap::default();
        for sentence in others {
            let Some(&first) = self.sentence_keys.get(&sentence_key(sentence)) else {
                continue;
            };
            for ((at, token), word) in (first..)
                .zip(&self.text.tokens[first..])
                .zip(&sentence.words)
            {
                let (own, stated) = (&self.text.lemmas[token.lemma as usize], bare(&word.lemma));
                let upos = &*self.text.tags[token.tag.index()].upos;
                let is_unlisted_noun = || {
                    matches!(upos, "NOUN" | "PROPN")
                        && stated != bare(&word.form)
                        && stated.chars().take(2).eq(bare(&word.form).chars().take(2))
                        && dictionary.is_some_and(|dictionary| !dictionary.has(&word.form))
                };
                let lemma = if bare(own) == stated {
                    text.lemmas.number(own)
                } else if !is_unlisted_noun() {
                    continue;
                } else if upos == "PROPN" {
                    text.lemmas
                        .number(&orthography.writing.capitalized(&stated))
                } else {
                    text.lemmas.number(&stated)
                };
                lemmas.insert(at, lemma);
            }
        }
        lemmas
    }

    /// Appends the corpus to a text that already contains the gold sentences. Tags get an XPOS that
    /// gold uses, and a word takes the gold lemma if gold has the same form and tag.
    ///
    /// Two kinds of word lose their lemma. Abbreviations do, because only gold decides whether they
    /// are expanded. If a `dictionary` is given, its homographs do too, because plain text is
    /// better evidence for them than a tagger's choice. They keep it if people gave the same lemma
    /// in one of the `others`.
    pub(super) fn add_to(
        &self,
        text: &mut TrainingText,
        gold: &GoldConventions,
        others: &[&Sentence],
        dictionary: Option<&Dictionary>,
    ) {
        let annotated = self.annotated_lemmas(others, text, dictionary);
        let mut entries = Entries::default();
        let ambiguity = |form: &String| match dictionary {
            Some(dictionary) => LemmaAmbiguity::of(dictionary, form, &mut entries),
            None => LemmaAmbiguity::None,
        };
        let ambiguities: Vec<_> = self.text.forms.iter().map(ambiguity).collect();
        let tags: Vec<_> = self
            .text
            .tags
            .iter()
            .map(|tag| TagId(text.tags.number(&gold.conform(tag))))
            .collect();
        let forms: Vec<_> = self
            .text
            .forms
            .iter()
            .map(|form| text.forms.number(form))
            .collect();
        let lemmas: Vec<_> = self
            .text
            .lemmas
            .iter()
            .map(|lemma| text.lemmas.number(lemma))
            .collect();
        let abbreviations: Vec<_> = text.tags.iter().map(Tag::is_abbreviation).collect();
        let verbs: Vec<_> = text.tags.iter().map(|tag| tag.upos == "VERB").collect();
        text.append(&self.text, &tags, |at, token| {
            let is_homograph = match ambiguities[token.form as usize] {
                LemmaAmbiguity::None => false,
                LemmaAmbiguity::AcrossClasses => verbs[token.tag.index()],
                LemmaAmbiguity::WithinClass => true,
            };
            token.form = forms[token.form as usize];
            let gold_lemma = gold.lemmas.get(&(token.form, token.tag));
            let annotated = annotated
                .get(&at)
                .filter(|_| !abbreviations[token.tag.index()]);
            token.has_annotated_lemma = annotated.is_some();
            token.lemma = match (annotated, gold_lemma) {
                (Some(&lemma), _) if is_homograph || gold_lemma.is_none() => lemma,
                _ if is_homograph || abbreviations[token.tag.index()] => 0,
                (_, Some(&lemma)) => lemma,
                _ => lemmas[token.lemma as usize],
            };
        });
    }

    /// Returns a warning if many words have a UPOS or feature that gold never uses, which suggests
    /// that the file follows other conventions.
    pub(super) fn convention_warning(&self, gold: &GoldConventions) -> Option<String> {
        /// The maximum share of such words. A tagger that follows the gold conventions stays far
        /// below it.
        const MAX_FOREIGN_SHARE: f32 = 0.1;
        let is_foreign: Vec<_> = self
            .text
            .tags
            .iter()
            .map(|tag| !gold.has_parts_of(tag))
            .collect();
        let mut foreign = self
            .text
            .tokens
            .iter()
            .map(|token| token.tag.index())
            .filter(|&tag| is_foreign[tag]);
        let example = foreign.next()?;
        let share = (1 + foreign.count()) as f32 / self.text.tokens.len() as f32;
        let Tag { upos, feats, .. } = &self.text.tags[example];
        (share > MAX_FOREIGN_SHARE).then(|| {
            format!(
                "{}: {:.0}% of the words have a UPOS or a feature that the main files never use, such as {upos} {feats} on \
                 line {}. Use --other for a file that follows different conventions.",
                self.name,
                100.0 * share,
                self.first_lines[example],
            )
        })
    }
}

fn sentence_key(sentence: &Sentence) -> Key {
    sentence
        .words
        .iter()
        .fold(Key::PLAIN, |key, word| key.text(&word.form))
}

/// Whether a form has several possible lemmas, and whether they share a word class.
#[derive(Clone, Copy)]
enum LemmaAmbiguity {
    None,
    /// The lemmas belong to different word classes. The tag then determines the lemma, except
    /// between a participle and an adjective.
    AcrossClasses,
    WithinClass,
}

impl LemmaAmbiguity {
    fn of(dictionary: &Dictionary, form: &str, entries: &mut Entries) -> Self {
        dictionary.look_up(&dictionary.orthography().normalized(form), entries);
        let class = |entry: &Entry| {
            let tag = dictionary.tags(entry.cell).first()?;
            grammemes(dictionary.tag(*tag)).next()
        };
        let compete = |a, b| class(a) == class(b) && entries.lemma(a) != entries.lemma(b);
        // Digits with an ending may be a cardinal or an ordinal, whatever the dictionary lists.
        let has_digits = form.starts_with(|first: char| first.is_ascii_digit())
            && form.ends_with(char::is_alphabetic);
        if has_digits
            || entries
                .iter()
                .any(|a| entries.iter().any(|b| compete(a, b)))
        {
            Self::WithinClass
        } else if entries.found_by().is_some() && entries.unique_dictionary_lemma().is_none() {
            Self::AcrossClasses
        } else {
            Self::None
        }
    }
}

/// The gold tags and lemmas that silver words are made to conform to.
pub(super) struct GoldConventions {
    /// Sorted by descending frequency.
    tags: Vec<Tag>,
    /// The most frequent lemma for each pair of form and tag, as ids in the gold text.
    lemmas: FxHashMap<(u32, TagId), u32>,
}

impl GoldConventions {
    pub fn of(gold: &TrainingText) -> Self {
        let mut tag_counts = vec![0_u32; gold.tags.len()];
        let mut lemma_counts = FxHashMap::<_, u32>::default();
        for token in &gold.tokens {
            tag_counts[token.tag.index()] += 1;
            if token.lemma > 0 {
                *lemma_counts
                    .entry((token.form, token.tag, token.lemma))
                    .or_default() += 1;
            }
        }
        let mut tags: Vec<_> = tag_counts.into_iter().zip(gold.tags.iter()).collect();
        tags.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        let mut lemmas: Vec<_> = lemma_counts
            .into_iter()
            .map(|(triple, count)| (count, triple))
            .collect();
        // Sorted by count, so the most frequent lemma is inserted last and overwrites the others.
        lemmas.sort_unstable();
        Self {
            tags: tags.into_iter().map(|(_, tag)| tag.clone()).collect(),
            lemmas: lemmas
                .into_iter()
                .map(|(_, (form, tag, lemma))| ((form, tag), lemma))
                .collect(),
        }
    }

    /// Keeps the tag's XPOS if gold uses it. Otherwise replaces it with the XPOS of the most
    /// similar gold tag.
    fn conform(&self, tag: &Tag) -> Tag {
        if tag.xpos != EMPTY && self.tags.iter().any(|gold| gold.xpos == tag.xpos) {
            return tag.clone();
        }
        let nearest = self
            .tags
            .iter()
            .min_by_key(|gold| gold.distance(&tag.upos, &tag.feats));
        Tag {
            xpos: nearest.map_or(EMPTY, |gold| &gold.xpos).into(),
            ..tag.clone()
        }
    }

    fn has_parts_of(&self, tag: &Tag) -> bool {
        let has_feature = |(name, value)| {
            self.tags
                .iter()
                .any(|gold| feature(&gold.feats, name) == Some(value))
        };
        self.tags.iter().any(|gold| gold.upos == tag.upos) && features(&tag.feats).all(has_feature)
    }
}
