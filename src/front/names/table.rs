//! The table of names, and the errors for a name that is not what its place calls for.

use crate::front::syntax::{self, Lexeme, Text, TokenDeclaration};
use crate::grammar::{ActionId, Grammar, LevelId, TokenId};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::{HashMap, HashSet, IndexMap};
use crate::support::suggest::closest;

/// What a bare name stands for.
#[derive(Debug)]
pub(in crate::front) enum Meaning<'a> {
    /// Every definition of the rule, in source order.
    Rule(Vec<&'a syntax::Rule>),
    Token(&'a TokenDeclaration),
    Action,
    Level,
}

/// What tells one token from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identity<'a> {
    Literal(&'a str),
    Name(&'a str),
    /// `$` in a term.
    End,
    Error,
}

#[derive(Default)]
pub(in crate::front) struct Names<'a> {
    pub(in crate::front) meanings: IndexMap<&'a str, (Meaning<'a>, Span)>,
    pub(super) literal_names: HashMap<&'a str, &'a Text>,
    pub(super) tokens: HashMap<Identity<'a>, TokenId>,
    pub(super) actions: HashMap<&'a str, ActionId>,
    /// The levels of names that are no token.
    pub(super) levels: HashMap<&'a str, LevelId>,
    /// The tokens that a term or a `%prec` mentions.
    pub(super) used: HashSet<TokenId>,
    pub(super) end_use: Option<Span>,
    pub(super) error_use: Option<Span>,
}

impl<'a> Names<'a> {
    pub(in crate::front) fn meaning(&self, name: &str) -> Option<&Meaning<'a>> {
        self.meanings.get(name).map(|(meaning, _)| meaning)
    }

    pub(super) fn identity(&self, name: &'a str) -> Option<Identity<'a>> {
        match self.meaning(name) {
            Some(Meaning::Token(TokenDeclaration::Literal { literal, .. })) => {
                Some(Identity::Literal(&literal.text))
            }
            Some(Meaning::Token(_)) => Some(Identity::Name(name)),
            None if name == "$" => Some(Identity::End),
            None if name == "error" => Some(Identity::Error),
            _ => None,
        }
    }

    pub(in crate::front) fn named_token(&self, name: &'a str) -> Option<TokenId> {
        self.tokens.get(&self.identity(name)?).copied()
    }

    pub(in crate::front) fn literal_token(&self, text: &'a str) -> Option<TokenId> {
        self.tokens.get(&Identity::Literal(text)).copied()
    }

    pub(in crate::front) fn action(&self, name: &str) -> Option<ActionId> {
        self.actions.get(name).copied()
    }

    /// The token that a directive mentions.
    pub(in crate::front) fn token(
        &self,
        grammar: &Grammar,
        lexeme: &'a Lexeme,
    ) -> Result<TokenId, Diagnostic> {
        match lexeme {
            Lexeme::End(_) => Ok(grammar.end()),
            Lexeme::Literal(literal) => {
                (self.literal_token(&literal.text)).ok_or_else(|| unknown_literal(grammar, literal))
            }
            Lexeme::Name(name) => self.named_token(&name.text).ok_or_else(|| {
                self.misuse(name, "a token", |meaning| matches!(meaning, Meaning::Token(_)))
            }),
        }
    }

    /// The level that `%prec` gives a term.
    pub(in crate::front) fn level(&self, grammar: &Grammar, lexeme: &'a Lexeme) -> Option<LevelId> {
        let token = match lexeme {
            Lexeme::Name(name) if self.levels.contains_key(name.text.as_str()) => {
                return Some(self.levels[name.text.as_str()]);
            }
            Lexeme::Name(name) => self.named_token(&name.text),
            Lexeme::Literal(literal) => self.literal_token(&literal.text),
            Lexeme::End(_) => grammar.end_token(),
        };
        grammar.tokens[token?].level
    }

    /// The error for a name that is not what its place calls for.
    pub(in crate::front) fn misuse(
        &self,
        name: &Text,
        wanted: &str,
        fits: impl Fn(&Meaning) -> bool,
    ) -> Diagnostic {
        let text = name.text.as_str();
        if let Some((meaning, span)) = self.meanings.get(text) {
            let message = format!("`{text}` is {}, not {wanted}", meaning.noun());
            let error = Diagnostic::error(message).label(name.span, "");
            return error.label(*span, "it is declared here");
        }
        let error = Diagnostic::error(format!("`{text}` is not defined"))
            .label(name.span, format!("expected {wanted}"));
        let fitting = self.meanings.iter().filter(|(_, (meaning, _))| fits(meaning));
        match closest(text, fitting.map(|(&name, _)| name)) {
            Some(meant) => error.note(format!("did you mean `{meant}`?")),
            None => error,
        }
    }

    pub(in crate::front) fn unused_tokens(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        (grammar.input_tokens())
            .filter(|id| !self.used.contains(id))
            .map(|id| {
                let message = format!("the token `{}` is never used", grammar.token_text(id));
                Diagnostic::warning(message).label(grammar.tokens[id].span, "no rule mentions it")
            })
            .collect()
    }
}

impl Meaning<'_> {
    pub(super) fn noun(&self) -> &'static str {
        match self {
            Self::Rule(_) => "a rule",
            Self::Token(_) => "a token",
            Self::Action => "an action",
            Self::Level => "a precedence level",
        }
    }
}

pub(super) fn unknown_literal(grammar: &Grammar, literal: &Text) -> Diagnostic {
    Diagnostic::error(format!("the grammar has no token {}", grammar.literal_text(&literal.text)))
        .label(literal.span, "no rule uses it")
}

/// What to say where a cell names no action.
pub(in crate::front) const CELL_CONTEXT: &str =
    "a cell's context is an action, or a term such as `(S -> a b)`";

/// `hint` is for a name that is like no action's.
pub(in crate::front) fn unknown_action(grammar: &Grammar, name: &Text, hint: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("`{}` is not an action", name.text)).label(name.span, "");
    match closest(&name.text, grammar.actions.iter().map(|a| a.name.as_str())) {
        Some(meant) => error.note(format!("did you mean `{meant}`?")),
        None => error.note(hint),
    }
}
