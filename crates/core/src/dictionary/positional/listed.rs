//! The list of valid tags in a tagset, and the search for the listed tag nearest to a given one.

use super::table::UNSET;

/// The maximum number of tags that one category may list.
const MAX_TAGS: usize = 100_000;

/// Expands a list such as `Nc Nc[mf][sp]` into its tags, in order. Brackets enclose the alternative
/// letters for one position.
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

/// The listed tag with the fewest letters that `tag` does not have. Ties go to the one that shares
/// the most letters with `tag`, and then to the first in the list.
///
/// A less specific tag is therefore preferred to one with a wrong letter.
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
