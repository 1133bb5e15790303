//! The interpreter behind `qg run`: the run time of a generated parser, on the machine's tables.
//!
//! Borrow the tables once with `compiled.encoded.with(|tables| …)`, and run any number of inputs.

mod json;
mod report;
mod steps;
#[cfg(test)]
mod tests;

pub(crate) use json::write_json;
pub(crate) use report::{Report, diagnostic};
pub(crate) use steps::{lexemes, observe};

use crate::grammar::{ActionId, TokenId};
pub(crate) use crate::runtime::Settings;
use crate::runtime::{
    self, Code, Codes, Error, Expected, Outline, Paths, Peeking, Recovery, Sink, Source, Tables,
    Trace, Tree, TreeBuilder, TreeText,
};
use crate::support::id::Id;
use crate::tools::input::Lexer;
use report::Reporting;

/// Parses tokens up to the first error. `None` stands for invalid text.
pub(crate) fn trace(
    tables: &Tables,
    settings: Settings,
    tokens: impl IntoIterator<Item = Option<TokenId>>,
    emit: impl FnMut(ActionId),
) -> Result<(), Error> {
    let code = |it: TokenId| runtime::FIRST_TOKEN + it.index() as Code;
    let codes = tokens.into_iter().map(|token| token.map_or(runtime::INVALID, code));
    Ok(runtime::walk(tables, settings, Peeking::new(Codes(codes)), &mut Trace(emit))?)
}

/// Parses text up to the first error.
pub(crate) fn parse(
    tables: &Tables,
    settings: Settings,
    lexer: Lexer,
    emit: impl FnMut(ActionId),
) -> Result<(), Error> {
    Ok(runtime::walk(tables, settings, lexer, &mut Trace(emit))?)
}

/// Parses past errors. The sink gets the repaired program.
pub(crate) fn recover(
    tables: &Tables,
    settings: Settings,
    lexer: &mut Lexer,
    report: Report,
    sink: &mut impl Sink<()>,
) -> Recovery {
    let mut source = Reporting { tables, lexer, report, reported: 0 };
    let (recovery, _) = runtime::recover_peeking(tables, settings, &mut source, sink);
    source.conclude(&recovery, settings);
    recovery
}

/// Parses past errors into a tree. `lexer` reads `text`.
pub(crate) fn tree<'a, T: TreeText + ?Sized>(
    tables: &Tables,
    outline: &'a Outline<'a>,
    settings: Settings,
    text: &'a T,
    lexer: &mut Lexer,
    report: Report,
) -> (Tree<'a, T>, Recovery) {
    let mut builder = TreeBuilder::<_, true>::new(|| outline, text.bytes().len());
    let mut source = Reporting { tables, lexer, report, reported: 0 };
    let (mut recovery, _) = runtime::recover_peeking(tables, settings, &mut source, &mut builder);
    let tree = builder.finish_recovered(text, settings.start, &mut recovery);
    source.conclude(&recovery, settings);
    (tree, recovery)
}

/// What can follow an input; `None` if it holds an error.
pub(crate) fn expected(tables: &Tables, settings: Settings, mut lexer: Lexer) -> Option<Expected> {
    let (paths, start) = (Paths::new(tables, settings.start), lexer.cursor());
    let probes = paths.probes.clone();
    paths.prober(tables).expected_after(probes, &mut lexer, start, Lexer::significant_length)
}
