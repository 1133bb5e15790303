//! The difference between two texts, for a person or for `patch`.

use std::time::Duration;

use similar::TextDiff;

/// After this long the search settles for a diff that is right but longer than it need be.
const PATIENCE: Duration = Duration::from_secs(5);

/// The hunks of a unified diff.
pub(crate) fn diff(old: &str, new: &str) -> String {
    TextDiff::configure().timeout(PATIENCE).diff_lines(old, new).unified_diff().to_string()
}
