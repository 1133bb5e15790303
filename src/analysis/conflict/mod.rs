//! Tells the user about choices that nothing settles, and precedence that settles nothing.

mod ambiguity;
mod cause;
mod complete;
mod context;
mod idle;
mod message;
mod moves;
mod offer;
mod reach;
mod table;

pub(crate) use table::{CellView, cells, table};

use crate::analysis::determinise::{Analysis, gap};
use crate::support::diagnostic::Diagnostic;

/// An error for each cause of conflict, and a warning for each idle level or cell.
pub(crate) fn diagnose(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut diagnostics = idle::warnings(analysis);
    diagnostics.extend(gap::warnings(analysis));
    if !analysis.conflicts.is_empty() {
        diagnostics.extend(message::errors(analysis));
    }
    diagnostics
}
