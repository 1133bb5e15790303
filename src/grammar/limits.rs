//! How large a grammar may be, once its groups and parameters are expanded.

use crate::support::diagnostic::{Diagnostic, Span};

pub(crate) const MAX_TOKENS: usize = 10_000;
pub(crate) const MAX_RULES: usize = 50_000;
pub(crate) const MAX_TERMS: usize = 100_000;
pub(crate) const MAX_SYMBOLS: usize = 1_000_000;
/// Instances of rules with parameters.
pub(crate) const MAX_INSTANCES: usize = 10_000;
/// The bytes that all terms take when written out, each with its rule's name.
pub(crate) const MAX_WRITTEN: usize = 64 << 20;
pub(crate) const MAX_CELLS: usize = 100_000;
/// How many terms unfolding may make of one in the source.
pub(crate) const MAX_UNFOLDED: usize = 256;
/// The parts of one type: `Vec<(Text, Expr)>` has four.
pub(crate) const MAX_TYPE_SIZE: usize = 64;
/// The labelled values that all actions receive, added up.
pub(crate) const MAX_ARGUMENTS: usize = 100_000;

pub(crate) fn exceeded(limit: usize, things: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("the grammar has more than {limit} {things}"))
        .label(span, "the limit is passed here")
}
