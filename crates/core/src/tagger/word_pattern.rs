//! A regular expression in the user's rules.

use regex::{Regex, RegexBuilder};

/// The bytes that one compiled expression may take. It bounds the time that a word can cost, and
/// leaves room for about a hundred repetitions of `\w`.
const SIZE_LIMIT: usize = 8 << 20;

/// Matches whole words, as they are written.
#[derive(Debug)]
pub(super) struct WordPattern(Regex);

impl WordPattern {
    /// The error is the cause, on one line.
    pub fn new(expression: &str) -> Result<Self, String> {
        if expression.is_empty() {
            return Err("the pattern is empty".into());
        }
        // On its own first, since the anchors' brackets would balance those of `a)|(b`.
        compile(expression)?;
        compile(&format!("^(?:{expression})$")).map(Self)
    }

    pub fn matches(&self, form: &str) -> bool {
        self.0.is_match(form)
    }
}

fn compile(expression: &str) -> Result<Regex, String> {
    let compiled = RegexBuilder::new(expression).size_limit(SIZE_LIMIT).build();
    compiled.map_err(|error| match error {
        regex::Error::CompiledTooBig(_) => format!(
            "the pattern is too large: it compiles to more than {} MB; lower its counts of repetitions",
            SIZE_LIMIT >> 20
        ),
        // The lines before the last only draw the expression.
        error => {
            let message = error.to_string();
            let cause = message.lines().last().unwrap_or_default();
            let cause = cause.trim_start_matches("error: ");
            format!("the pattern is no regular expression: {cause}")
        }
    })
}
