//! The interpreter behind `qg run`: the run time of a generated parser, on the machine's tables.
//!
//! Borrow the tables once with `compiled.encoded.with(|tables| …)`, and run any number of inputs.

mod input;
mod json;
mod steps;

pub(crate) use input::Report;
pub(crate) use json::write_json;
pub(crate) use steps::steps;

use crate::grammar::{ActionId, TokenId};
pub(crate) use crate::runtime::Settings;
use crate::runtime::{
    self, Code, Codes, Error, Outline, Peeking, Recovery, Sink, Tables, Trace, Tree, TreeBuilder,
};
use crate::support::id::Id;
use crate::tools::input::Lexer;
use input::Input;

/// `None` stands for text that is no token.
fn code(token: Option<TokenId>) -> Code {
    token.map_or(runtime::INVALID, |token| runtime::FIRST_TOKEN + token.index() as Code)
}

/// Parses up to the first error.
pub(crate) fn trace(
    tables: &Tables,
    settings: Settings,
    tokens: impl IntoIterator<Item = Option<TokenId>>,
    emit: impl FnMut(ActionId),
) -> Result<(), Error> {
    let source = Peeking::new(Codes(tokens.into_iter().map(code)));
    Ok(runtime::walk(tables, settings, source, &mut Trace(emit))?)
}

/// Parses past errors, and outputs the actions of the repaired program.
pub(crate) fn recover(
    tables: &Tables,
    settings: Settings,
    lexer: &mut Lexer,
    report: Report,
    emit: impl FnMut(ActionId),
) -> Recovery {
    recover_into(tables, settings, lexer, report, &mut Trace(emit))
}

/// Parses past errors into a tree. `lexer` reads `text`.
pub(crate) fn tree<'a>(
    tables: &Tables,
    outline: &'a Outline<'a>,
    settings: Settings,
    text: &'a str,
    lexer: &mut Lexer,
    report: Report,
) -> (Tree<'a>, Recovery) {
    let mut builder = TreeBuilder::<_, true>::new(|| outline, text.len());
    let mut recovery = recover_into(tables, settings, lexer, report, &mut builder);
    (builder.finish_recovered(text, settings.start, &mut recovery), recovery)
}

fn recover_into(
    tables: &Tables,
    settings: Settings,
    lexer: &mut Lexer,
    report: Report,
    sink: &mut impl Sink<()>,
) -> Recovery {
    let mut input = Input::new(lexer, report);
    let (recovery, _) = runtime::recover(tables, settings, &mut input, sink);
    input.conclude(&recovery, settings);
    recovery
}
