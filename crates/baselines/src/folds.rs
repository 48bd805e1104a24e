//! Folds for cross-validation and jackknifing.

/// For each of so many consecutive blocks, the items outside it and those in it. Neighbouring
/// sentences share words, so blocks are a fairer test than every n-th sentence.
pub(super) fn hold_out_each<T>(items: &[T], folds: usize) -> impl Iterator<Item = (Vec<&T>, &[T])> {
    (0..folds).map(move |fold| {
        let start = items.len() * fold / folds;
        let end = items.len() * (fold + 1) / folds;
        let rest = items[..start].iter().chain(&items[end..]);
        (rest.collect(), &items[start..end])
    })
}
