//! The generated peers on real files. All but flex's take their tokens from logos.

use crate::{Token, bison_from_text, flex, grmtools, json, lex, lexemes, lr_table, lua};
use shared::common::workload::Workload;
use shared::runner::{Language, Runner, facts};
use shared::value;

macro_rules! generated {
    ($language:ident, $module:ident) => {{
        let language = Language::$language;
        let tokens = lex::<$module::Token>;
        let mut dense = lr_table::Parser::new(&$module::TABLE);
        let grmtools = grmtools::Parser::new(Workload::$language, $module::ACTIONS);
        [
            language.runner("logos", "tokens alone", lexer::<$module::Token>),
            language.tracer("Bison with logos", "actions", bison_from_text::$module),
            language.tracer("LALRPOP, table", "actions", move |text, sink| {
                $module::trace_table::StartParser::new().parse(sink, tokens(text)).is_ok()
            }),
            language.tracer("LALRPOP, ascent", "actions", move |text, sink| {
                $module::trace_ascent::StartParser::new().parse(sink, tokens(text)).is_ok()
            }),
            language.tracer("grmtools", "actions", move |text, sink| {
                grmtools.parse(tokens(text), sink)
            }),
            language.tracer("dense LR table", "actions", move |text, sink| {
                dense.parse(tokens(text), sink)
            }),
        ]
    }};
}

// The calling crate is barely optimised, so nothing that is timed may be inlined into it.
#[inline(never)]
pub fn runners() -> Vec<Runner> {
    let others = [
        Language::Lua.tracer("Bison with flex", "actions", flex::lua),
        Language::Json.runner("LALRPOP, ascent", "`Value`", |text, wanted| {
            let parser = json::value_ascent::StartParser::new();
            facts(parser.parse(lexemes::<json::Token>(text)).ok(), wanted, value::facts)
        }),
    ];
    [generated!(Json, json), generated!(Lua, lua)].into_iter().flatten().chain(others).collect()
}

/// Counts the tokens, and adds up their numbers so that each has to be told from the others.
fn lexer<T: Token>(text: &str, wants_facts: bool) -> Option<shared::runner::Facts> {
    let add = |(count, sum), token: Result<T, ()>| Some((count + 1, sum + token.ok()?.number()));
    facts(T::lexer(text).try_fold((0, 0), add), wants_facts, |it| vec![("tokens", it.0)])
}
