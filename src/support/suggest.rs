//! Finds the name that a misspelt one was meant to be.

/// Comparing two names takes quadratic time, and nobody types a longer one.
const MAX_LENGTH: usize = 48;
/// Keeps a run quick where a huge grammar is full of unknown names.
const MAX_CANDIDATES: usize = 2_000;

/// The first of the candidates nearest to `name`, if it is near enough to be a slip.
pub(crate) fn closest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if name.len() > MAX_LENGTH {
        return None;
    }
    let folded = name.to_lowercase();
    let tolerance = (name.chars().count() / 3).min(3);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 2 * tolerance)
        .take(MAX_CANDIDATES)
        .map(|candidate| (strsim::osa_distance(&folded, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
