//! Folds for cross-validation and jackknifing.

/// Splits the items into `folds` consecutive blocks, and yields the items outside and inside each
/// block. Neighbouring sentences share words, so blocks give a fairer test than taking every n-th
/// sentence.
pub(super) fn hold_out_each<T>(items: &[T], folds: usize) -> impl Iterator<Item = (Vec<&T>, &[T])> {
    (0..folds).map(move |fold| {
        let start = items.len() * fold / folds;
        let end = items.len() * (fold + 1) / folds;
        let rest = items[..start].iter().chain(&items[end..]);
        (rest.collect(), &items[start..end])
    })
}
