//! Runs a compiled grammar on one input, for the examples and the playground.

use crate::compile::Compiled;
use crate::grammar::{ActionId, TermId, TokenId};
use crate::machine::{FrameId, Move, StateId};
use crate::runtime::{self, Kind, Sink};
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
        let settings = Settings { start, ..Settings::DEFAULT };
        let lexer = || Lexer::of_text(&self.scanner, input);
        crate::emit::with_outline(self.compiled.grammar(), |outline| {
            self.compiled.encoded.with(|tables| {
                let (mut output, out) = (Output::default(), &mut std::io::sink());
                let report = Report { file_name: "", out };
                interpret::recover(tables, settings, &mut lexer(), report, &mut output);
                let report = Report { file_name: "", out };
                let (tree, recovery) =
                    interpret::tree(tables, outline, settings, input, &mut lexer(), report);

                let nodes = tree.walk().filter(|(_, node)| node.name() != "trivia");
                let row = |(depth, node): (usize, runtime::Node<[u8]>)| {
                    let is_leaf =
                        !matches!(node.kind(), Kind::Rule(_)) && node.children().len() == 0;
                    let text = is_leaf.then(|| match str::from_utf8(node.text()) {
                        Ok(text) if node.name().trim_matches('`') == text => String::new(),
                        Ok(text) => format!("{text:?}"),
                        Err(_) => format!("\"{}\"", node.text().escape_ascii()),
                    });
                    Row { depth, name: node.name().to_owned(), text, span: span(node.span()) }
                };
                let error = |error: &runtime::Error| {
                    Diagnostic::error(error.message()).label(span(error.span().unwrap_or(0..0)), "")
                };
                let errors = recovery.errors.iter().map(error).collect();
                let Output { actions, terms } = output;
                Parse { actions, terms, tree: nodes.map(row).collect(), errors }
            })
        })
    }

    /// Shows `each` every move up to the first error.
    pub(crate) fn observe(&self, start: usize, input: &[u8], mut each: impl FnMut(Step)) {
        let settings = Settings { start, ..Settings::DEFAULT };
        let lexer = &mut Lexer::of_text(&self.scanner, input);
        _ = interpret::observe(self.compiled, settings, lexer, |step| {
            let (token, span) = step.lexeme.map_or((None, span(0..0)), |it| (it.token, it.span));
            let mut frames: Vec<_> = step.frames.collect();
            frames.reverse();
            each(Step { state: step.state, token, span, frames: &frames, taken: step.taken });
        });
    }
}

/// The actions of a parse, and the terms that it completes.
#[derive(Default)]
struct Output {
    actions: Vec<ActionId>,
    terms: Vec<TermId>,
}

impl Sink<()> for Output {
    type Error = std::convert::Infallible;

    fn emit(&mut self, action: ActionId) {
        self.actions.push(action);
    }

    fn close(&mut self, term: u32) -> Result<(), Self::Error> {
        self.terms.push(TermId::new(term as usize));
        Ok(())
    }
}

fn span(range: std::ops::Range<usize>) -> Span {
    Span { start: range.start, end: range.end }
}
