//! The resolved grammar: numbered symbols and flat terms.

use std::cmp::Ordering;

use regex_syntax::hir::Hir;

use super::escape;
use super::ids::{ActionId, LevelId, RuleId, TermId, TokenId, TokenSet};
use super::values::{Plan, Values};
use crate::support::diagnostic::Span;
use crate::support::id::{HashSet, Id, IdVec};

/// A grammar whose groups, repetitions and rule parameters are lowered to plain rules.
///
/// Every term in it is useful: productive, and reachable from a start rule. A useless rule
/// keeps its id and has no terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    /// In order of first appearance, except that `$` and then `error` come last.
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
    /// Where `%default fork` stands.
    pub(crate) default_fork: Option<Span>,
    /// The actions of `%prefer`, the most preferred first.
    pub(crate) preferred: Vec<ActionId>,
    /// The actions of `%resume`. After one of them, recovery reports the next error at once.
    pub(crate) resuming: Vec<ActionId>,
    /// `%eager`: where no choice is left, an action runs before the next token is read.
    pub(crate) is_eager: bool,
    /// The tokens of `%silent`, which bear no value unless they are labelled.
    pub(crate) silent: HashSet<TokenId>,
    /// `%bytes`: the input is bytes, and patterns match bytes.
    pub(crate) is_bytes: bool,
    pub(crate) indent: Option<Indent>,
    /// What the lexer matches; a token may have several entries. On a tie in length the earlier entry wins.
    pub(crate) patterns: Vec<Pattern>,
    /// Types and methods, in a grammar with at least one label.
    pub(crate) values: Option<Values>,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The declared name; a bare literal has none.
    pub(crate) name: Option<String>,
    pub(crate) spelling: Spelling,
    /// What `%name` calls it in messages.
    pub(crate) display: Option<String>,
    /// Whether it competes for the text only where the parser can take it.
    pub(crate) is_contextual: bool,
    pub(crate) level: Option<LevelId>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// Under `%bytes` it has one character for each byte.
    Literal(String),
    Pattern,
    /// Only the user's own lexer makes this token.
    External,
    /// `%external`: a hook in Rust scans it.
    Hook,
    /// One of the three tokens of `%indent`.
    Layout,
    /// `$` in a term. It has no text, and is read at the end of an input that is no sentence yet.
    End,
    /// yacc's `error`, which no lexer makes.
    Error,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// `None` for skipped text.
    pub(crate) token: Option<TokenId>,
    /// The whole token, or the opener of one that has a closer.
    pub(crate) matcher: Matcher,
    pub(crate) closer: Option<Closer>,
    pub(crate) follower: Option<Follower>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Closer {
    /// `%until`: the first match of these pieces in a row.
    Until(Vec<CloserPiece>),
    /// `%nested`: this text, once for the opener and once for each inner opener.
    Nested(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum CloserPiece {
    Match(Matcher),
    /// `\1`: the text of this group of the opener, counted from 1.
    Group(usize),
}

/// `%before` or `%not_before`: a condition on the text after a token's longest match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Follower {
    pub(crate) matcher: Matcher,
    pub(crate) is_wanted: bool,
}

/// `%indent`: the tokens of the off-side rule.
#[derive(Clone, Debug)]
pub(crate) struct Indent {
    pub(crate) newline: TokenId,
    pub(crate) indent: TokenId,
    pub(crate) dedent: TokenId,
    /// The opening and closing tokens between which line ends are skipped.
    pub(crate) pairs: Vec<(TokenId, TokenId)>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Matcher {
    /// The UTF-8 bytes of this text.
    Exact(String),
    /// In regex-syntax's notation, with every flag that it needs, and checked.
    Regex(String),
}

impl Matcher {
    /// What it matches, in bytes. Only under `%bytes` can that be other than UTF-8.
    pub(crate) fn hir(&self) -> Hir {
        match self {
            Self::Exact(text) => Hir::literal(text.as_bytes()),
            Self::Regex(text) => {
                let mut parser = regex_syntax::ParserBuilder::new().utf8(false).build();
                parser.parse(text).unwrap_or_else(|_| Hir::fail())
            }
        }
    }
}

/// The bytes of a [`Spelling::Literal`], in a grammar with or without `%bytes`.
pub(crate) fn literal_bytes(text: &str, is_bytes: bool) -> Vec<u8> {
    if is_bytes { text.chars().map(|byte| byte as u8).collect() } else { text.into() }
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
    /// What `%name` calls it in messages.
    pub(crate) display: Option<String>,
    pub(crate) kind: RuleKind,
    /// Whether nothing is skipped between the symbols of its terms. A group or a repetition is
    /// as tight as the rule that it is written in, unless it has no two symbols in a row.
    pub(crate) is_tight: bool,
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

/// One cell of the context-by-lexeme table, filled by `%shift`, `%reduce`, `%reject` or `%fork`.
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
    /// Follow every choice side by side.
    Fork,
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

    pub(crate) fn last_token(&self) -> Option<TokenId> {
        self.body.iter().rev().find_map(|&symbol| match symbol {
            Symbol::Token(token) => Some(token),
            _ => None,
        })
    }

    /// The inputs that a label on this term's group or repetition stands for.
    pub(crate) fn carriers(&self) -> Vec<usize> {
        match &self.plan.passes {
            Some(value) => value.inputs(),
            None => (0..self.inputs().count()).collect(),
        }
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

    /// The token that stands for `$` in a term.
    pub(crate) fn end_token(&self) -> Option<TokenId> {
        let mut last_two = self.tokens.entries().rev().take(2);
        last_two.find(|(_, token)| token.spelling == Spelling::End).map(|(id, _)| id)
    }

    /// The tokens that an input can hold: all but `$` and `error`.
    pub(crate) fn input_tokens(&self) -> impl Iterator<Item = TokenId> + Clone {
        let is_input = |token: &Token| !matches!(token.spelling, Spelling::End | Spelling::Error);
        self.tokens.entries().filter(move |(_, token)| is_input(token)).map(|(id, _)| id)
    }

    /// The level of the last token of `body`. Where that token has none, neither has the term.
    pub(crate) fn last_level(&self, body: &[Symbol]) -> Option<LevelId> {
        body.iter().rev().find_map(|&symbol| match symbol {
            Symbol::Token(token) => Some(self.tokens[token].level),
            Symbol::Rule(rule) if self.rules[rule].kind == RuleKind::Error => {
                Some(self.error_token().and_then(|token| self.tokens[token].level))
            }
            _ => None,
        })?
    }

    /// What a term of the level `ours` does before a lexeme of the level `theirs`.
    pub(crate) fn by_levels(&self, ours: LevelId, theirs: LevelId) -> Option<Verdict> {
        match (ours.cmp(&theirs), self.levels[ours].associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => {
                Some(Verdict::Reduce)
            }
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(Verdict::Shift),
            (Ordering::Equal, Associativity::NonAssoc) => Some(Verdict::Reject),
            (Ordering::Equal, Associativity::Unspecified) => None,
        }
    }

    /// The bytes that a [`Spelling::Literal`] matches.
    pub(crate) fn literal_bytes(&self, text: &str) -> Vec<u8> {
        literal_bytes(text, self.is_bytes)
    }

    /// A [`Spelling::Literal`] as a grammar writes it, in quotes.
    pub(crate) fn literal_text(&self, text: &str) -> String {
        match self.is_bytes {
            true => escape::quote_bytes(&self.literal_bytes(text)),
            false => escape::quote(text),
        }
    }

    /// A lexeme as a grammar writes it: `NUMBER`, `"+"`, or `$` for the end.
    pub(crate) fn token_text(&self, lexeme: TokenId) -> String {
        match self.tokens.get(lexeme.index()) {
            None => "$".to_owned(),
            Some(token) => match (&token.name, &token.spelling) {
                (Some(name), _) => name.clone(),
                (None, Spelling::Literal(text)) => self.literal_text(text),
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
