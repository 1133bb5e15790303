//! `qg explain`

use std::io::Write;

use clap::{ValueEnum, ValueHint};

use super::files::{Input, Source};
use super::start::Start;
use super::{Failure, Outcome, Output};
use crate::analysis::conflict;
use crate::compile::{self, Compiled};
use crate::grammar::Grammar;
use crate::machine::print::MachinePrinter;
use crate::quantum::{Printer, bracket, chop, factor, simplify};
use crate::tools::textbook::{self, Method};
use crate::tools::{expression, input};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Print only this stage [default: all from `factored` to `machine`]
    #[arg(long, value_enum)]
    stage: Option<Stage>,
    #[command(flatten)]
    start: Start,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    /// The equations, left-factored
    Factored,
    /// With brackets round each use of a rule
    Bracketed,
    /// Each rule split into N and NF
    Chopped,
    /// Without spurious left recursion
    Quantum,
    /// The context-by-lexeme table
    Precedence,
    /// A table for each state
    Machine,
    /// The patterns, and which tokens compete where
    Scanner,
    /// Nullable, FIRST and FOLLOW
    Sets,
    /// SLR(1) item sets and table
    Slr,
    /// Canonical LR(1) item sets and table
    Lr1,
    /// The grammar rewritten for LL(1), and its table
    Ll1,
    /// The equations solved into one regular expression
    Expression,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = self.grammar.read()?;
        let grammar = source.grammar()?;
        let start = self.start.rule(&grammar)?;
        let text = match self.stage {
            Some(Stage::Scanner) => Ok(input::overview(&source.compile(grammar)?)),
            Some(Stage::Sets) => Ok(textbook::sets(&grammar)),
            Some(Stage::Slr) => textbook::explain(&grammar, start, Method::Slr),
            Some(Stage::Lr1) => textbook::explain(&grammar, start, Method::Lr1),
            Some(Stage::Ll1) => textbook::explain(&grammar, start, Method::Ll1),
            Some(Stage::Expression) => expression::explain(&grammar, start),
            only => return pipeline(&source, &grammar, &mut Pages { only, output }),
        };
        let text = text.map_err(|error| source.fail(error))?;
        Ok(output.write_all(text.as_bytes())?)
    }
}

/// Prints the compiler's own stages, and reports a fault only at the stage that it stops.
fn pipeline(source: &Source, grammar: &Grammar, pages: &mut Pages) -> Outcome {
    let (analysis, diagnostics) = compile::analyse(grammar.clone());
    // The compiler may have rewritten the grammar to put a choice off.
    let grammar = analysis.as_ref().map_or(grammar, |analysis| &analysis.grammar);
    let printer = Printer::new(grammar);
    let factored = factor(grammar);
    pages.show(Stage::Factored, || printer.system(&factored))?;
    let bracketed = bracket(&factored, grammar);
    pages.show(Stage::Bracketed, || printer.system(&bracketed))?;
    let chopped = chop(&bracketed);
    pages.show(Stage::Chopped, || printer.system(&chopped))?;
    pages.show(Stage::Quantum, || printer.system(&simplify(chopped)))?;
    if let Some(analysis) = &analysis {
        pages.show(Stage::Precedence, || conflict::table(analysis))?;
    }
    let is_stopped = pages.wants(Stage::Precedence) && analysis.is_none();
    if pages.wants(Stage::Machine) || is_stopped {
        pages.output.flush()?;
        let analysis = source.accept((analysis, diagnostics))?;
        let Compiled { machine, analysis, .. } =
            Compiled::new(analysis).ok_or(Failure::Reported)?;
        pages.show(Stage::Machine, || MachinePrinter::new(&machine, &analysis).text())?;
    }
    Ok(())
}

/// Prints one stage bare, or all of them under headings.
struct Pages<'a> {
    only: Option<Stage>,
    output: &'a mut Output,
}

impl Pages<'_> {
    fn wants(&self, stage: Stage) -> bool {
        self.only.is_none_or(|only| only == stage)
    }

    fn show(&mut self, stage: Stage, text: impl FnOnce() -> String) -> Outcome {
        if let (None, Some(name)) = (self.only, stage.to_possible_value()) {
            let gap = if stage == Stage::Factored { "" } else { "\n" };
            writeln!(self.output, "{gap}== {} ==", name.get_name())?;
        }
        if self.wants(stage) {
            self.output.write_all(text().as_bytes())?;
        }
        Ok(())
    }
}
