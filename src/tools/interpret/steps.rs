//! A parse, move by move.

use crate::compile::Compiled;
use crate::grammar::TokenId;
use crate::machine::{FrameId, Move, StateId};
use crate::runtime::{self, END, Error, FIRST_TOKEN, Origin, Settings, Source, Trace};
use crate::support::diagnostic::Span;
use crate::support::id::Id;
use crate::tools::input::{Lexeme, Lexer};

/// The machine just before a move.
pub(crate) struct Step<'a> {
    pub(crate) state: StateId,
    /// The lexeme that was read last, with `Grammar::end` for the end; `None` before the first.
    pub(crate) lexeme: Option<Lexeme>,
    /// How many lexemes have been read.
    pub(crate) read: usize,
    /// The stack, topmost first.
    pub(crate) frames: &'a mut dyn Iterator<Item = FrameId>,
    pub(crate) taken: Move,
}

/// Shows `each` every move up to the first error.
pub(crate) fn observe(
    compiled: &Compiled,
    settings: Settings,
    lexer: &mut Lexer,
    mut each: impl FnMut(Step),
) -> Result<(), Error> {
    let token = |code: runtime::Code| match code {
        END => Some(compiled.grammar().end()),
        _ => code.checked_sub(FIRST_TOKEN).map(|index| TokenId::new(index.into())),
    };
    let outcome = compiled.encoded.with(|tables| {
        let origin = Origin::first(tables, settings);
        runtime::drive_from(tables, settings, origin, lexer, &mut Trace(|_| ()), |run, _| {
            let mut next = Some(origin.state);
            while let Some(state) = next {
                let taken = runtime::choose(tables, run, state)?;
                let read = run.cold.index.wrapping_add(1);
                let runtime::Span { start, end } = run.source.span().unwrap_or_default();
                each(Step {
                    state: StateId::new(state as usize),
                    lexeme: (read > 0)
                        .then(|| Lexeme { token: token(run.look), span: Span { start, end } }),
                    read,
                    frames: &mut run.frames().map(|frame| FrameId::new(frame.into())),
                    taken: compiled.encoded.numbered[taken as usize],
                });
                next =
                    runtime::perform(tables, run, taken, |_, text, at| runtime::unread(text, at))?;
            }
            Ok(())
        })
    });
    Ok(outcome?)
}

/// The lexemes of an input as the parser reads them. Past an error every token competes.
pub(crate) fn lexemes(compiled: &Compiled, settings: Settings, mut lexer: Lexer) -> Vec<Lexeme> {
    let grammar = compiled.grammar();
    let is_end = |token| token == grammar.end() || Some(token) == grammar.end_token();
    let mut lexemes = Vec::new();
    _ = observe(compiled, settings, &mut lexer, |step| {
        let is_new = step.read > lexemes.len();
        lexemes.extend(step.lexeme.filter(|it| is_new && !it.token.is_some_and(is_end)));
    });
    lexemes.extend(lexer);
    lexemes
}
