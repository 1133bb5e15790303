//! Tells the user about choices that nothing settles, and precedence that does not do its job.
//!
//! | Files | Job |
//! |---|---|
//! | `cause`, `context`, `operators` | Group the conflicts, and name them as cells do |
//! | `reach`, `ambiguity`, `evidence` | Find an input that reaches one, and a sentence with two parses |
//! | `offer`, `change`, `loss` | The lines that settle it, and the sentences that each would lose |
//! | `moves`, `complete` | Run the parser for those searches |
//! | `message`, `words`, `table` | Put it into words |
//! | `idle`, `levels` | Warn of precedence that settles nothing, or not what it seems to |

mod ambiguity;
mod cause;
mod change;
mod complete;
mod context;
mod evidence;
mod idle;
mod levels;
mod loss;
mod message;
mod moves;
mod offer;
mod operators;
mod reach;
mod table;
mod words;

pub(crate) use table::{CellView, cells, table};

use crate::analysis::determinise::{Analysis, gap};
use crate::support::diagnostic::Diagnostic;

/// An error for each cause of conflict, and a warning for each idle level or cell.
pub(crate) fn diagnose(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut diagnostics = idle::warnings(analysis);
    diagnostics.extend(levels::one_sided(analysis));
    diagnostics.extend(gap::warnings(analysis));
    if !analysis.conflicts.is_empty() {
        diagnostics.extend(message::errors(analysis));
    }
    diagnostics
}
