//! `qg completions`

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Outcome, Output, Program};

#[derive(clap::Args)]
pub(super) struct Arguments {
    shell: Shell,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        // clap_complete panics if its writer fails, as a closed pipe does.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Program::command(), "qg", &mut script);
        Ok(output.write_all(&script)?)
    }
}
