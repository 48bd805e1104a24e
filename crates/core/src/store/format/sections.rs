//! The names of sections. A full name is a path such as `context.forward.input.tiles`.

macro_rules! sections {
    ($($owner:ident { $($section:ident = $name:literal),+ $(,)? })+) => {$(
        pub mod $owner {
            $(pub const $section: &str = $name;)+
        }
    )+};
}

sections! {
    model {
        CARD = "card",
        DICTIONARY = "dictionary",
        TAGS = "tags",
        CORPUS_COUNTS = "lexicon",
        TEXT_COUNTS = "text",
        EMBEDDINGS = "embeddings",
        LEXICAL_MODEL = "lexical",
        COUNT_MODEL = "counts",
        CONTEXT_MODEL = "context",
        HMM = "hmm",
        LEMMATIZER = "lemmatizer",
        HOMOGRAPHS = "homographs",
        SEGMENTER = "segmenter",
        PRECOMPUTED_WORDS = "memo",
    }
    corpus_counts {
        SUMMARY = "facts",
        WORDS = "words",
        LEMMAS = "lemmas",
        SPELLINGS = "spellings",
        STEMS = "stems",
        TAG_COUNTS = "tag_counts",
        TAG_MAP = "affinities",
        EDITS = "edits",
        PLAIN_LEMMAS = "plain",
    }
    plain_lemmas { CONVENTIONAL = "conventional", ROWS = "rows", HEADWORDS = "headwords" }
    edits { RULES = "rules", BY_SUFFIX = "votes", DISPUTED = "disputed" }
    text_counts {
        LEXEMES = "lexemes",
        TAG_WEIGHTS = "tag_weights",
        PARADIGM_WEIGHTS = "paradigm_weights",
        WORDS = "words",
        PLURAL_NOUNS = "plural_nouns",
        PLURALS = "plurals",
    }
    count_model { ALPHA = "alpha", SUFFIXES = "suffixes" }
    embeddings { INDEX = "index", ROWS = "rows", UNIT = "unit" }
    lexical_model { VECTORS = "vectors", SHORTLIST = "shortlist", EVIDENCE = "evidence" }
    shortlist { TAGS = "tags", LAYER = "layer" }
    context_model {
        FORWARD = "forward",
        BACKWARD = "backward",
        HIDDEN = "hidden",
        VECTORS = "vectors",
        TRANSITIONS = "links",
        TRANSITION_UNIT = "link_unit",
    }
    recurrence { INPUT = "input", STATE = "state" }
    layer { TILES = "tiles", SCALES = "scales", OFFSETS = "offsets" }
    tag_vectors { WEIGHTS = "weights", FACTORS = "factors" }
    hmm {
        STATES = "states",
        UNIGRAMS = "unigrams",
        BIGRAMS = "bigrams",
        ROWS = "rows",
        TRIGRAMS = "trigrams",
    }
    lemmatizer { WEIGHTS = "weights" }
    homographs { READINGS = "readings", LEMMAS = "lemmas", WEIGHTS = "weights" }
    segmenter {
        WEIGHTS = "weights",
        USAGE = "usage",
        MULTIWORDS = "multiwords",
        EXPANSIONS = "expansions",
        RULE_SET = "rule_set",
        ADDED_RULES = "added_rules",
        AFFIXES = "clitic_affixes",
        REWRITES = "clitic_rewrites",
        VOCABULARY = "vocabulary",
    }
    precomputed_words { RECORDS = "records" }

    dictionary {
        ROOT = "dictionary",
        CARD = "card",
        ORTHOGRAPHY = "orthography",
        ALPHABET = "alphabet",
        FORMS = "forms",
        HOMONYMS = "homonyms",
        CELLS = "cells",
        PARADIGMS = "paradigms",
        AFFIXES = "affixes",
        AFFIX_TEXT = "affix_text",
        TAG_LISTS = "tag_lists",
        TAGS = "tags",
        READINGS = "readings",
        UD = "ud",
        RARITY = "rarity",
        ENDINGS = "endings",
        INFLECTIONAL = "inflectional",
        GRAMMAR = "grammar",
    }
    alphabet { CODES = "codes" }

    rows { BOUNDS = "bounds" }
    strings { BOUNDS = "bounds", TEXT = "text" }
    index { SLOTS = "slots", ENTRIES = "entries" }
}
