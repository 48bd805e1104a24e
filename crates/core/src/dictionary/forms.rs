//! Listing the forms of a dictionary.

use super::Dictionary;
use super::transducer::Position;

/// Ends the walk through a forged transducer, which may have any number of paths.
const MAX_PREFIXES: usize = 50_000_000;

struct FormWalk<'a, F> {
    dictionary: &'a Dictionary,
    letters: &'a [char],
    prefix: String,
    prefixes: usize,
    each: F,
}

impl Dictionary {
    /// Calls `each` with every lower-case form that consists of at most `max_length` of these
    /// letters. The time is proportional to the number of letters and of such forms.
    pub fn each_form(&self, letters: &[char], max_length: usize, each: impl FnMut(&str)) {
        let mut walk = FormWalk {
            dictionary: self,
            letters,
            prefix: String::new(),
            prefixes: 0,
            each,
        };
        walk.visit(self.tables.forms.nodes().root(), max_length);
    }
}

impl<F: FnMut(&str)> FormWalk<'_, F> {
    fn visit(&mut self, position: Position, letters_left: usize) {
        let forms = self.dictionary.tables.forms.nodes();
        if forms.value(position).is_some() {
            (self.each)(&self.prefix);
        }
        self.prefixes += 1;
        if letters_left == 0 || self.prefixes > MAX_PREFIXES {
            return;
        }
        for &letter in self.letters {
            if let Some(next) = self.dictionary.step(forms, position, letter) {
                self.prefix.push(letter);
                self.visit(next, letters_left - 1);
                self.prefix.pop();
            }
        }
    }
}
