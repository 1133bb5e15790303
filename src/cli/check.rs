//! `qg check`

use std::io::Write;

use clap::ValueHint;

use super::files::Input;
use super::start::Start;
use super::{Outcome, Output};
use crate::tools::textbook;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Say whether the grammar is LL(1), SLR(1) and LR(1), with each one's states
    #[arg(long)]
    classify: bool,
    #[command(flatten)]
    start: Start,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = self.grammar.read()?;
        let grammar = source.grammar()?;
        let start = self.start.rule(&grammar)?;
        if !self.classify {
            return source.compile(grammar).map(drop);
        }
        let classes = textbook::classify(&grammar, start);
        let compiled = source.compile(grammar);
        for class in classes {
            writeln!(output, "{class}")?;
        }
        match &compiled {
            Ok(compiled) => writeln!(output, "machine: {} states", compiled.machine.states.len())?,
            Err(_) => writeln!(output, "machine: none")?,
        }
        compiled.map(drop)
    }
}
