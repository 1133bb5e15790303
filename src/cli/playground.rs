//! `qg playground`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueHint;

use super::{Outcome, Output, fail};
use crate::editor::playground::{self, Opening, Playground};
use crate::editor::worker;
use crate::front::{self, Disk};
use crate::support::diagnostic::Diagnostic;
use crate::support::files;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar to open on; a .txt file of the same name is its input [default: Hopkins's]
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 takes a free one
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Stop compiling and parsing after this long
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    time_limit: u64,
    /// Answer one request for the server
    #[arg(long, hide = true)]
    worker: bool,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        if self.worker {
            return Ok(worker::serve(output, playground::answer)?);
        }
        let opening = self.grammar.as_deref().map_or_else(|| Ok(Opening::hopkins()), opening)?;
        let bound = Playground::bind(self.port, opening, Duration::from_secs(self.time_limit));
        let playground = bound.map_err(|error| {
            fail(Diagnostic::error(format!("cannot listen on port {}: {error}", self.port)))
        })?;

        writeln!(output, "{}", playground.url())?;
        output.flush()?;
        playground.serve();
        Ok(())
    }
}

/// The grammar may have errors, which the page then shows.
fn opening(path: &Path) -> Outcome<Opening> {
    let name = path.display().to_string();
    let text = files::read_text(path).map_err(|error| fail(error.diagnostic(&name)))?;
    let (sources, _) = front::gather(&name, Some(path), &text, &Disk);
    let input = files::read_text(&path.with_extension("txt")).unwrap_or_default();
    Ok(Opening { files: sources.files().to_vec(), input })
}
