//! The parsers that qg's are compared with. Nothing here depends on qg, so a change to qg
//! rebuilds none of it.

mod bison_from_text;
pub mod files;
mod flex;
mod grmtools;
mod lr_table;

use logos::Logos;
use shared::common::child;
use shared::common::contestant::{from_text, from_tokens};
use shared::common::workload::Workload;
use shared::recovery::Recoverer;
use shared::{Entry, Mode, Peer};
use std::ops::Range;
use std::process::Command;

/// Holds a folder per workload, with what the generators wrote.
pub const GENERATED: &str = env!("OUT_DIR");

/// A workload's token, whose number is the one in its description.
trait Token: Copy + for<'text> Logos<'text, Source = str, Extras = (), Error = ()> {
    const INVALID: Self;
    fn number(self) -> usize;
}

/// A token with its text.
#[derive(Clone, Debug)]
pub struct Lexeme<'text, T>(T, &'text str);

fn lex<T: Token>(text: &str) -> impl Iterator<Item = T> {
    T::lexer(text).map(|token| token.unwrap_or(T::INVALID))
}

fn lexemes<T: Token>(text: &str) -> impl Iterator<Item = Lexeme<'_, T>> {
    let mut lexer = T::lexer(text);
    std::iter::from_fn(move || Some(Lexeme(lexer.next()?.unwrap_or(T::INVALID), lexer.slice())))
}

/// Where the tokens of a text stand.
pub fn spans(workload: Workload, text: &str) -> Vec<Range<usize>> {
    fn spans<T: Token>(text: &str) -> Vec<Range<usize>> {
        T::lexer(text).spanned().map(|(_, span)| span).collect()
    }
    match workload {
        Workload::Hopkins => spans::<hopkins::Token>(text),
        Workload::Arithmetic => spans::<arithmetic::Token>(text),
        Workload::Json => spans::<json::Token>(text),
        Workload::Lua => spans::<lua::Token>(text),
    }
}

/// grmtools with its recovery.
#[inline(never)]
pub fn recoverer(workload: Workload) -> Option<Recoverer> {
    fn recoverer<T: Token>(workload: Workload, actions: &[impl Copy + 'static]) -> Recoverer {
        let parser = grmtools::Parser::new(workload, actions);
        Box::new(move |text| parser.recover(lex::<T>(text)))
    }
    match workload {
        Workload::Json => Some(recoverer::<json::Token>(workload, json::ACTIONS)),
        Workload::Lua => Some(recoverer::<lua::Token>(workload, lua::ACTIONS)),
        Workload::Hopkins | Workload::Arithmetic => None,
    }
}

/// A peer's entries from tokens and from text. `$parse` uses `$parser`, an iterator and a sink.
macro_rules! traces {
    ($peer:ident, $new:expr, |$parser:ident, $tokens:ident, $sink:ident| $parse:expr) => {
        [
            Entry::new(WORKLOAD, Mode::Tokens, Peer::$peer, |sentences| {
                let mut parser = $new;
                from_tokens(sentences, move |tokens: &[Token], $sink| {
                    let ($parser, $tokens) = (&mut parser, tokens.iter().copied());
                    $parse
                })
            }),
            Entry::new(WORKLOAD, Mode::Text, Peer::$peer, |sentences| {
                let mut parser = $new;
                from_text(sentences, move |text, $sink| {
                    let ($parser, $tokens) = (&mut parser, lex::<Token>(text));
                    $parse
                })
            }),
        ]
    };
    ($peer:ident, $new:expr) => {
        traces!($peer, $new, |parser, tokens, sink| parser.parse(tokens, sink))
    };
}

/// The generated peers of a workload, as `generated()` in the module that calls it.
macro_rules! generated {
    ($workload:ident, $name:literal, $bison:ident) => {
        use crate::lr_table::{Step, Table};
        use crate::*;

        const WORKLOAD: Workload = Workload::$workload;

        include!(concat!(env!("OUT_DIR"), "/", $name, "/symbols.rs"));
        include!(concat!(env!("OUT_DIR"), "/", $name, "/lr_table.rs"));
        lalrpop!(trace_table, $name);
        lalrpop!(trace_ascent, $name);

        impl crate::Token for Token {
            const INVALID: Self = Self::Invalid;
            fn number(self) -> usize {
                self as usize
            }
        }

        fn generated() -> Vec<Entry> {
            let bison = [
                Entry::new(WORKLOAD, Mode::Tokens, Peer::Bison, |sentences| {
                    let mut command = Command::new(concat!(env!("OUT_DIR"), "/", $name, "/bison"));
                    child::spawn(&mut command, &WORKLOAD.description(), sentences)
                }),
                Entry::new(WORKLOAD, Mode::Text, Peer::Bison, |sentences| {
                    from_text(sentences, bison_from_text::$bison)
                }),
            ];
            let table =
                traces!(LalrpopTable, trace_table::StartParser::new(), |parser, tokens, sink| {
                    parser.parse(sink, tokens).is_ok()
                });
            let ascent =
                traces!(LalrpopAscent, trace_ascent::StartParser::new(), |parser, tokens, sink| {
                    parser.parse(sink, tokens).is_ok()
                });
            let grmtools = traces!(Grmtools, grmtools::Parser::new(WORKLOAD, ACTIONS));
            let lr = traces!(LrTable, lr_table::Parser::new(&TABLE));
            [bison, table, ascent, grmtools, lr].into_iter().flatten().collect()
        }
    };
}

macro_rules! lalrpop {
    ($module:ident, $name:literal) => {
        lalrpop_util::lalrpop_mod!(
            // LALRPOP hands the sink to every action, also to those that do not push.
            #[allow(clippy::ptr_arg)]
            pub(crate) $module,
            concat!("/", $name, "/", stringify!($module), ".rs")
        );
    };
}

mod arithmetic;
mod hopkins;
mod json;
mod lua;

// The calling crate is barely optimised, so nothing that is timed may be inlined into it.
#[inline(never)]
pub fn entries() -> Vec<Entry> {
    let workloads = [hopkins::entries(), arithmetic::entries(), json::entries(), lua::entries()];
    workloads.into_iter().flatten().collect()
}
