//! Runs a compiled grammar on one input, for the examples and the playground.

use crate::compile::Compiled;
use crate::grammar::{ActionId, TermId, TokenId};
use crate::machine::{Event, FrameId, Move, StateId};
use crate::runtime::{self, Codes, Kind, Peeking, Trace};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::Id;
use crate::tools::input::{Lexer, Scanner};
use crate::tools::interpret::{self, Report, Settings};

pub(crate) struct Runner<'a> {
    pub(crate) compiled: &'a Compiled,
    scanner: Scanner,
}

/// What the parser makes of an input. It goes on past errors, as `qg run` does.
pub(crate) struct Parse {
    pub(crate) actions: Vec<ActionId>,
    /// The terms that were completed.
    pub(crate) terms: Vec<TermId>,
    /// The nodes in preorder, without skipped text.
    pub(crate) tree: Vec<Row>,
    pub(crate) errors: Vec<Diagnostic>,
}

pub(crate) struct Row {
    pub(crate) depth: usize,
    pub(crate) name: String,
    /// A leaf's text, in quotes. It is empty where the name shows it, and `None` for a rule.
    pub(crate) text: Option<String>,
    pub(crate) span: Span,
}

/// The machine just before a move.
pub(crate) struct Step<'a> {
    pub(crate) state: StateId,
    /// The lexeme that is not read yet; `None` for text that is no token.
    pub(crate) token: Option<TokenId>,
    pub(crate) span: Span,
    /// From the bottom to the top.
    pub(crate) frames: &'a [FrameId],
    pub(crate) taken: Move,
}

impl<'a> Runner<'a> {
    /// With `is_tokens`, an input is the names of tokens.
    pub(crate) fn new(compiled: &'a Compiled, is_tokens: bool) -> Result<Self, Diagnostic> {
        let scanner = match is_tokens {
            true => Scanner::words(compiled.grammar()),
            false => Scanner::patterns(compiled.grammar())?,
        };
        Ok(Self { compiled, scanner })
    }

    pub(crate) fn parse(&self, start: usize, input: &[u8]) -> Parse {
        let text = &*String::from_utf8_lossy(input);
        let settings = Settings { start, ..Settings::DEFAULT };
        let (mut actions, mut terms) = (Vec::new(), Vec::new());
        self.observe(start, input, |step| {
            let events = &self.compiled.machine.effects[step.taken.effect].events;
            terms.extend(events.iter().filter_map(|event| match *event {
                Event::Close(term) => Some(term),
                _ => None,
            }));
        });
        crate::emit::with_outline(self.compiled.grammar(), |outline| {
            self.compiled.encoded.with(|tables| {
                let (scanner, out) = (&self.scanner, &mut std::io::sink());
                let report = Report { file_name: "", scanner, out };
                let emit = |action| actions.push(action);
                interpret::recover(
                    tables,
                    settings,
                    &mut Lexer::of_text(scanner, text),
                    report,
                    emit,
                );
                let report = Report { file_name: "", scanner, out };
                let mut lexer = Lexer::of_text(scanner, text);
                let (tree, recovery) =
                    interpret::tree(tables, outline, settings, text, &mut lexer, report);

                let nodes = tree.walk().filter(|(_, node)| node.name() != "trivia");
                let row = |(depth, node): (usize, runtime::Node)| {
                    let is_leaf =
                        !matches!(node.kind(), Kind::Rule(_)) && node.children().len() == 0;
                    let is_shown = node.name().trim_matches('`') == node.text();
                    let text = if is_shown { String::new() } else { format!("{:?}", node.text()) };
                    let (name, span) = (node.name().to_owned(), span(node.span()));
                    Row { depth, name, text: is_leaf.then_some(text), span }
                };
                let error = |error: &runtime::Error| {
                    Diagnostic::error(error.message()).label(span(error.span().unwrap_or(0..0)), "")
                };
                let errors = recovery.errors.iter().map(error).collect();
                Parse { actions, terms, tree: nodes.map(row).collect(), errors }
            })
        })
    }

    /// Shows `each` every move up to the first error.
    pub(crate) fn observe(&self, start: usize, input: &[u8], mut each: impl FnMut(Step)) {
        let text = &*String::from_utf8_lossy(input);
        let lexemes: Vec<_> = Lexer::of_text(&self.scanner, text).collect();
        let code = |it: Option<TokenId>| {
            it.map_or(runtime::INVALID, |it| runtime::FIRST_TOKEN + it.index() as runtime::Code)
        };
        let source = Peeking::new(Codes(lexemes.iter().map(|it| code(it.token))));
        let settings = Settings { start, ..Settings::DEFAULT };
        let end = (Some(self.compiled.grammar().end()), span(text.len()..text.len()));
        _ = self.compiled.encoded.with(|tables| {
            runtime::drive(tables, settings, source, &mut Trace(|_| ()), |run, start| {
                let mut state = Some(tables.starts[start]);
                while let Some(current) = state {
                    let taken = runtime::choose(tables, run, current)?;
                    let (token, span) =
                        lexemes.get(run.cold.index).map_or(end, |it| (it.token, it.span));
                    let mut frames: Vec<_> =
                        run.frames().map(|it| FrameId::new(it as usize)).collect();
                    frames.reverse();
                    let made = self.compiled.encoded.numbered[taken as usize];
                    each(Step {
                        state: StateId::new(current as usize),
                        token,
                        span,
                        frames: &frames,
                        taken: made,
                    });
                    state = runtime::perform(tables, run, taken, |_, _, _| None)?;
                }
                Ok(())
            })
        });
    }
}

fn span(range: std::ops::Range<usize>) -> Span {
    Span { start: range.start, end: range.end }
}
