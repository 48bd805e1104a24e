//! How well a lexeme explains the counts of its forms.
//!
//! The logarithm of a form's count has a logistic distribution around the value that the form's
//! share predicts. A form that is missing is censored: its count was below the smallest one.

use libm::{exp, log, log1p};

/// The scale of the logistic distribution.
const SCALE: f64 = 0.7;
/// The log probability that a given string, which differs from a word only in its ending, is an
/// unrelated word with the smallest count.
const LOG_COINCIDENCE: f64 = -5.0;
/// The probability that a word's capitalization is the wrong one for its class, and the number of
/// occurrences up to which each one adds evidence.
const WRONG_CAPITALS: f64 = 0.08;
const MAX_CAPITAL_EVIDENCE: f64 = 5.0;

/// A form of a proposed lexeme. Its count is in units of the smallest count.
#[derive(Clone, Copy)]
pub(crate) struct FormEvidence {
    pub share: f64,
    pub count: f64,
    /// Whether the form also belongs to another lexeme, which may account for its count.
    pub is_taken: bool,
}

fn log_cumulative(deviation: f64) -> f64 {
    -log1p(exp(-deviation / SCALE))
}

fn log_density(deviation: f64) -> f64 {
    log_cumulative(deviation) + log_cumulative(-deviation) - log(SCALE)
}

/// The log likelihood ratio of the lexeme against its forms being unrelated words, whose counts
/// follow Zipf's law. At least one form must occur and not be taken.
pub(crate) fn of_counts(forms: &[FormEvidence]) -> f64 {
    let free = forms.iter().filter(|form| !form.is_taken);
    let (count, share) = free.fold((0.0, 0.0), |sum, own| {
        (sum.0 + own.count, sum.1 + own.share)
    });
    let total = count / share;
    let of_form = |form: &FormEvidence| {
        let expected = log(total * form.share);
        if form.count == 0.0 || form.is_taken {
            log_cumulative(log(form.count.max(1.0)) - expected)
        } else {
            let unrelated = LOG_COINCIDENCE - log(form.count);
            let density = log_density(log(form.count) - expected);
            // A form that is far too frequent for the lexeme is an unrelated word after all.
            (density - unrelated).max(0.0)
        }
    };
    forms.iter().map(of_form).sum::<f64>() - log(total)
}

/// The log likelihood of the capitals that a lexeme's forms were written with.
pub(crate) fn of_capitals(is_name: bool, capitalized: f64, lower_case: f64) -> f64 {
    let wrong = if is_name { lower_case } else { capitalized };
    let weight = (MAX_CAPITAL_EVIDENCE / (capitalized + lower_case)).min(1.0);
    wrong * weight * log(WRONG_CAPITALS)
}
