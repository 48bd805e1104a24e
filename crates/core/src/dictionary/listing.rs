//! Lists all lexemes of a dictionary.

use fst::Streamer;

use super::tables::Dictionary;

impl Dictionary {
    /// Calls `each` with the lower-case stem and the paradigm's number of every lexeme. It reads
    /// every form, so it is far slower than a look-up.
    pub fn for_each_lexeme(&self, mut each: impl FnMut(&str, usize)) {
        let forms = fst::raw::Fst::new(self.tables.forms.bytes());
        let Some(forms) = forms.ok().filter(|forms| forms.verify().is_ok()) else {
            return;
        };
        // A lexeme is reported at the form that fills its first cell.
        let mut starts = vec![None; self.tables.cells.len()];
        for paradigm in 0..self.paradigm_count() {
            if let Some(cell) = self.cells_of(paradigm).next() {
                starts[cell as usize] = Some(paradigm);
            }
        }
        let decode = self.tables.alphabet.decoder();
        let mut stream = forms.stream();
        while let Some((key, value)) = stream.next() {
            let single = [(value.value() >> 1) as u32];
            let cells = match value.value() & 1 {
                0 => &single,
                _ => self.tables.homonyms.get(single[0] as usize),
            };
            for &cell in cells {
                if let Some(&Some(paradigm)) = starts.get(cell as usize) {
                    each(self.stem(cell, &decode(key)), paradigm);
                }
            }
        }
    }
}
