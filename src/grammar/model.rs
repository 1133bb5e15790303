//! The resolved grammar: numbered symbols and flat terms.

use super::values::{Plan, Values};
use crate::support::diagnostic::Span;
use crate::support::id::{Id, IdSet, IdVec, id};

id!(TokenId);
id!(ActionId);
id!(RuleId);
id! {
    /// Terms are numbered in source order, which `%default shift` relies on.
    TermId
}
id! {
    /// A precedence level. A greater one binds tighter.
    LevelId
}

/// A set of lexemes: tokens, and [`Grammar::end`].
pub(crate) type TokenSet = IdSet<TokenId>;

/// A grammar whose groups, repetitions and rule parameters are lowered to plain rules.
///
/// Every term in it is useful: productive, and reachable from a start rule. A useless rule
/// keeps its id and has no terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    /// In order of first appearance, except that the `error` token comes last.
    pub(crate) tokens: IdVec<TokenId, Token>,
    pub(crate) actions: IdVec<ActionId, Action>,
    pub(crate) rules: IdVec<RuleId, Rule>,
    pub(crate) terms: IdVec<TermId, Term>,
    /// Never empty. The first is the default entry point.
    pub(crate) starts: Vec<RuleId>,
    pub(crate) levels: IdVec<LevelId, Level>,
    pub(crate) cells: Vec<Cell>,
    /// Where `%default shift` stands.
    pub(crate) default_shift: Option<Span>,
    /// What the lexer matches. On a tie in length the earlier entry wins.
    pub(crate) patterns: Vec<Pattern>,
    /// Types and methods, in a grammar with at least one label.
    pub(crate) values: Option<Values>,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The declared name; a bare literal has none.
    pub(crate) name: Option<String>,
    pub(crate) spelling: Spelling,
    pub(crate) level: Option<LevelId>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Literal(String),
    Pattern,
    /// Only the user's own lexer makes this token.
    External,
    /// yacc's `error`, which no lexer makes.
    Error,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// `None` for skipped text.
    pub(crate) token: Option<TokenId>,
    pub(crate) matcher: Matcher,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Matcher {
    Exact(String),
    /// In regex-syntax's notation, checked to be one that logos takes.
    Regex(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Action {
    pub(crate) name: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// Unique, and a valid name in a `.qg` file: `expr`, `list_expr_comma`, `block_1`.
    pub(crate) name: String,
    /// As the user wrote it: `expr`, `list(expr, ",")`, `stat*`.
    pub(crate) written: String,
    pub(crate) kind: RuleKind,
    pub(crate) terms: Vec<TermId>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleKind {
    /// A rule of the user's, or an instance of one with parameters. It is a node in a tree.
    Named,
    /// `H -> a | b`, for `(a | b)`.
    Group,
    /// `H -> | x`, for `x?`.
    Optional,
    /// `H -> | H x`, for `x*`.
    Star,
    /// `H -> x | H x`, for `x+`.
    Plus,
    /// The only rule that holds the `error` token. Calling it leaves a frame for recovery to find.
    Error,
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) rule: RuleId,
    pub(crate) body: Vec<Symbol>,
    /// The level of `%prec`, else that of the last token.
    pub(crate) level: Option<LevelId>,
    /// Whether `%prec` gave the level.
    pub(crate) has_prec: bool,
    pub(crate) span: Span,
    /// How values flow through the term. Empty in a grammar without labels.
    pub(crate) plan: Plan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Symbol {
    Token(TokenId),
    Rule(RuleId),
    Action(ActionId),
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub(crate) associativity: Associativity,
    /// The directive that declares it.
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    NonAssoc,
    /// `%precedence`: it settles nothing within its own level.
    Unspecified,
}

/// One cell of the context-by-lexeme table, filled by `%shift`, `%reduce` or `%reject`.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub(crate) context: Context,
    /// A token, or [`Grammar::end`] for `$`.
    pub(crate) lexeme: TokenId,
    pub(crate) verdict: Verdict,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Context {
    /// `%shift A on …`: every term that ends in the action, and the action in mid-term.
    Action(ActionId),
    /// `%shift (S -> i E t S) on …`: the terms of which [`Grammar::term_text`] gives this text.
    Term(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Verdict {
    Shift,
    Reduce,
    Reject,
}

impl Symbol {
    pub(crate) fn is_action(self) -> bool {
        matches!(self, Self::Action(_))
    }
}

impl Term {
    /// The tokens and rules of the body.
    pub(crate) fn inputs(&self) -> impl DoubleEndedIterator<Item = Symbol> + Clone {
        self.body.iter().copied().filter(|s| !s.is_action())
    }

    /// The body, split before the actions that end it.
    pub(crate) fn split_ending(&self) -> (&[Symbol], &[Symbol]) {
        let last = self.body.iter().rposition(|s| !s.is_action());
        self.body.split_at(last.map_or(0, |last| last + 1))
    }
}

impl Grammar {
    /// The lexeme that stands for the end of the input. It is no index into `tokens`.
    pub(crate) fn end(&self) -> TokenId {
        TokenId::new(self.tokens.len())
    }

    pub(crate) fn token_set(&self) -> TokenSet {
        TokenSet::new(self.tokens.len() + 1)
    }

    pub(crate) fn error_token(&self) -> Option<TokenId> {
        let (id, last) = self.tokens.entries().next_back()?;
        (last.spelling == Spelling::Error).then_some(id)
    }

    /// The level of the last token of `body`. Where that token has none, neither has the term.
    pub(crate) fn last_level(&self, body: &[Symbol]) -> Option<LevelId> {
        body.iter().rev().find_map(|&symbol| match symbol {
            Symbol::Token(token) => Some(self.tokens[token].level),
            Symbol::Rule(rule) if self.rules[rule].kind == RuleKind::Error => Some(
                self.error_token()
                    .and_then(|token| self.tokens[token].level),
            ),
            _ => None,
        })?
    }

    /// A lexeme as a grammar writes it: `NUMBER`, `"+"`, or `$` for the end.
    pub(crate) fn token_text(&self, lexeme: TokenId) -> String {
        match self.tokens.get(lexeme.index()) {
            None => "$".to_owned(),
            Some(token) => match (&token.name, &token.spelling) {
                (Some(name), _) => name.clone(),
                (None, Spelling::Literal(text)) => format!("{text:?}"),
                (None, _) => String::new(),
            },
        }
    }

    pub(crate) fn symbol_text(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.token_text(token),
            Symbol::Rule(rule) => self.rules[rule].written.clone(),
            Symbol::Action(action) => format!("@{}", self.actions[action].name),
        }
    }

    pub(crate) fn symbols_text(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        let texts: Vec<_> = symbols.into_iter().map(|s| self.symbol_text(s)).collect();
        texts.join(" ")
    }

    /// A term without its actions: `S -> i E t S`.
    pub(crate) fn term_text(&self, term: TermId) -> String {
        let term = &self.terms[term];
        let body = self.symbols_text(term.inputs());
        let text = format!("{} -> {body}", self.rules[term.rule].written);
        text.trim_end().to_owned()
    }
}
