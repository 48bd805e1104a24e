//! OpenCorpora's tags: their order in a lexeme, and what the guessers need to know about them.

use flexia_core::dictionary::Dictionary;
use rustc_hash::FxHashMap;

const PARTS_OF_SPEECH: [&str; 17] = [
    "INFN", "VERB", "PRTF", "GRND", "PRTS", "ADJF", "ADJS", "COMP", "NOUN", "ADVB", "NUMR", "NPRO",
    "PRED", "PREP", "CONJ", "PRCL", "INTJ",
];
const CASES: [&str; 12] = [
    "nomn", "gent", "gen1", "gen2", "datv", "accs", "acc2", "ablt", "loct", "loc1", "loc2", "voct",
];
/// The dictionary lists all words of these classes, so an unknown word never belongs to them.
const CLOSED_CLASSES: [&str; 8] = [
    "NUMR", "NPRO", "PRED", "PREP", "CONJ", "PRCL", "INTJ", "Apro",
];

/// A tag's place in a lexeme. The fields are compared in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// The part of the lexeme, such as the imperative or one participle.
    pub block: [u8; 8],
    /// The place in that part's table of persons, genders, numbers and cases.
    pub slot: [u8; 8],
}

pub struct TagFacts {
    pub text: String,
    pub rank: Rank,
    /// The index of the part of speech, counted from 1. It is 0 for tokens such as numbers.
    pub class: u8,
    /// What the halves of a compound must share to inflect together.
    pub agreement: [u8; 5],
    pub is_productive: bool,
    pub is_nominative: bool,
    pub is_superlative: bool,
    /// The parts of speech in UD, for a tag that the dictionary does not have.
    pub upos: Vec<String>,
}

impl TagFacts {
    fn new(text: &str, upos: Vec<String>) -> Self {
        let grammemes = Vec::from_iter(text.split([',', ' ']));
        let has = |name: &str| grammemes.contains(&name);
        let place = |names: &[&str]| {
            let found = names.iter().position(|name| has(name));
            found.map_or(0, |index| index as u8 + 1)
        };
        let (class, case) = (place(&PARTS_OF_SPEECH), place(&CASES));
        let (number, tense) = (place(&["sing", "plur"]), place(&["pres", "past", "futr"]));
        let person = place(&["1per", "2per", "3per"]);
        let is_finite = has("INFN") || has("VERB");
        let block = [
            // A verb with two aspects has the finite forms of both before any participle.
            if is_finite { 0 } else { class },
            place(&["perf", "impf"]),
            u8::from(is_finite && place(&["Infr", "Dist", "Erro"]) != 0),
            place(&["indc", "impr"]),
            place(&["actv", "pssv", "incl", "excl"]),
            tense,
            place(&["Supr", "Cmp2"]),
            place(&["Abbr", "Dist", "Erro"]),
        ];
        let gender = match place(&["masc", "femn", "neut"]) {
            0 => u8::MAX,
            gender => gender,
        };
        // OpenCorpora lays out the tables of pronouns and ordinals a little differently.
        let is_pronominal = has("Apro") || has("Anum");
        let comes_last = is_pronominal && (has("V-oy") || has("V-ey"));
        let animacy = match is_pronominal {
            true => place(&["inan", "anim"]),
            false => place(&["anim", "inan"]),
        };
        let slot = [
            person,
            gender,
            u8::from(has("Patr") && has("Infr")),
            number,
            if comes_last { u8::MAX } else { case },
            animacy,
            place(&["Infr", "Arch"]),
            grammemes.len() as u8,
        ];
        Self {
            text: text.to_owned(),
            rank: Rank { block, slot },
            class,
            agreement: [class, number, case, person, tense],
            is_productive: place(&CLOSED_CLASSES) == 0,
            is_nominative: has("nomn"),
            is_superlative: has("Supr"),
            upos,
        }
    }

    pub fn has(&self, grammeme: &str) -> bool {
        self.text.split([',', ' ']).any(|own| own == grammeme)
    }

    /// The block of a form that has an inflectional prefix. A superlative such as `наилучший`
    /// follows the short forms and the comparatives.
    pub fn block_with_prefix(&self) -> [u8; 8] {
        let mut block = self.rank.block;
        if self.is_superlative {
            block[0] += PARTS_OF_SPEECH.len() as u8;
        }
        block
    }
}

/// The dictionary's tags under their own numbers, followed by the tags of tokens such as numbers.
pub struct TagTable {
    facts: Vec<TagFacts>,
    token_tags: FxHashMap<String, u32>,
}

impl TagTable {
    /// Each of the `token_tags` comes with its parts of speech in UD.
    pub fn new(dictionary: &Dictionary, token_tags: Vec<(String, Vec<String>)>) -> Self {
        let listed = (0..dictionary.tag_count() as u32).map(|tag| dictionary.tag(tag));
        let mut table = Self {
            facts: listed.map(|text| TagFacts::new(text, Vec::new())).collect(),
            token_tags: FxHashMap::default(),
        };
        for (text, upos) in token_tags {
            table.facts.push(TagFacts::new(&text, upos));
            table.token_tags.insert(text, table.len() as u32 - 1);
        }
        table
    }

    pub fn len(&self) -> usize {
        self.facts.len()
    }

    pub fn get(&self, tag: u32) -> &TagFacts {
        &self.facts[tag as usize]
    }

    pub fn token_tag(&self, text: &str) -> Option<u32> {
        self.token_tags.get(text).copied()
    }
}
