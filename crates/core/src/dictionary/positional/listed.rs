//! The tags that a tagset lists, and the nearest of them to any other.

use super::table::UNSET;

/// The most tags that one category may list.
const MAX_TAGS: usize = 100_000;

/// The tags of a list such as `Nc Nc[mf][sp]`, in order. Brackets give a choice of letters for one
/// position.
pub(super) fn expand(list: &str) -> Result<Vec<String>, String> {
    let mut all = Vec::new();
    for item in list.split_whitespace() {
        let (mut tags, mut rest) = (vec![String::new()], item);
        while let Some(first) = rest.chars().next() {
            let letters;
            (letters, rest) = match rest.strip_prefix('[') {
                Some(inside) => (inside.split_once(']').filter(|parts| !parts.0.is_empty()))
                    .ok_or_else(|| format!("expected letters and ] after [ in {item:?}"))?,
                None => rest.split_at(first.len_utf8()),
            };
            if all.len() + tags.len() * letters.chars().count() > MAX_TAGS {
                return Err(format!("the category lists more than {MAX_TAGS} tags"));
            }
            tags = tags
                .iter()
                .flat_map(|tag| letters.chars().map(move |letter| format!("{tag}{letter}")))
                .collect();
        }
        all.extend(tags);
    }
    Ok(all)
}

/// The listed tag with the fewest letters that `tag` does not have, then with the most that it has,
/// then the first.
///
/// So a tag that says less is preferred to one that says something wrong.
pub(super) fn nearest<'a>(listed: &'a [String], tag: &str) -> Option<&'a str> {
    let distance = |other: &&String| {
        let pairs = other
            .chars()
            .zip(tag.chars().chain(std::iter::repeat(UNSET)))
            .filter(|pair| pair.0 != UNSET);
        let shared = pairs
            .clone()
            .filter(|(theirs, ours)| theirs == ours)
            .count();
        (pairs.count() - shared, std::cmp::Reverse(shared))
    };
    listed.iter().min_by_key(distance).map(String::as_str)
}
