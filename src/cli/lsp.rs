//! `qg lsp`

use super::{Failure, Outcome, Output};
use crate::editor::{lsp, worker};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Some editors pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
    /// Analyse one grammar for the server
    #[arg(long, hide = true)]
    worker: bool,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        if self.worker {
            return Ok(worker::serve(output, lsp::analyse)?);
        }
        // The protocol asks for status 1 after an exit without a shutdown.
        lsp::serve(output)?.then_some(()).ok_or(Failure::Rejected)
    }
}
