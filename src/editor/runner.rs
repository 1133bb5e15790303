//! Runs a compiled grammar on one input, for the examples and the playground.

use std::ops::Range;

use crate::compile::Compiled;
use crate::emit;
use crate::grammar::{ActionId, Spelling, TermId, TokenId};
use crate::machine::{FrameId, Move, StateId};
use crate::runtime::{Kind, Node, Sink};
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
        let grammar = compiled.grammar();
        if is_tokens {
            return Ok(Self { compiled, scanner: Scanner::words(grammar) });
        }
        if let Some(token) = grammar.tokens.iter().find(|it| it.spelling == Spelling::Hook) {
            return Err(Diagnostic::error(
                "only a generated parser can scan text for this grammar",
            )
            .label(token.span, "a hook in Rust scans this")
            .note("give the input as the names of its tokens"));
        }
        Ok(Self { compiled, scanner: Scanner::of(compiled) })
    }

    /// Whether an input may be other than UTF-8.
    pub(crate) fn takes_bytes(&self) -> bool {
        self.scanner.is_bytes()
    }

    pub(crate) fn parse(&self, start: usize, input: &[u8]) -> Parse {
        let settings = Settings { start, ..Settings::DEFAULT };
        let lexer = || Lexer::of_text(&self.scanner, input);

        self.compiled.encoded.with(|tables| {
            // The errors are wanted as values, so their text goes nowhere.
            let (mut output, out) = (Output::default(), &mut std::io::sink());
            let report = Report { file_name: "", out };
            let recovery = interpret::recover(tables, settings, &mut lexer(), report, &mut output);
            let errors =
                recovery.errors.iter().map(|it| interpret::diagnostic(it, tables, &lexer()));

            let tree = emit::with_outline(self.compiled.grammar(), |outline| {
                let report = Report { file_name: "", out };
                let (tree, _) =
                    interpret::tree(tables, outline, settings, input, &mut lexer(), report);
                let nodes = tree.walk().filter(|(_, node)| !matches!(node.kind(), Kind::Trivia));
                nodes.map(|(depth, node)| Row::new(depth, &node)).collect()
            });
            Parse { actions: output.actions, terms: output.terms, tree, errors: errors.collect() }
        })
    }

    /// Shows `each` the moves up to the first error, but at most `limit`. Returns how many are left.
    pub(crate) fn observe(
        &self,
        start: usize,
        input: &[u8],
        limit: usize,
        mut each: impl FnMut(Step),
    ) -> usize {
        let mut count = 0_usize;
        let settings = Settings { start, ..Settings::DEFAULT };
        let lexer = &mut Lexer::of_text(&self.scanner, input);
        _ = interpret::observe(self.compiled, settings, lexer, |step| {
            count += 1;
            if count > limit {
                return;
            }
            let (token, span) =
                step.lexeme.map_or((None, Span::default()), |it| (it.token, it.span));
            let mut frames: Vec<_> = step.frames.collect();
            frames.reverse();
            each(Step { state: step.state, token, span, frames: &frames, taken: step.taken });
        });
        count.saturating_sub(limit)
    }
}

impl Row {
    fn new(depth: usize, node: &Node<[u8]>) -> Self {
        let is_leaf = !matches!(node.kind(), Kind::Rule(_)) && node.children().len() == 0;
        let text = is_leaf.then(|| match str::from_utf8(node.text()) {
            Ok(text) if text.is_empty() || node.name() == format!("`{text}`") => String::new(),
            Ok(text) => format!("{text:?}"),
            Err(_) => format!("\"{}\"", node.text().escape_ascii()),
        });
        let Range { start, end } = node.span();
        Self { depth, name: node.name().to_owned(), text, span: Span { start, end } }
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
