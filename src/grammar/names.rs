//! Gives every name and literal its meaning, and numbers the tokens, actions and levels.

use super::limits::{self, MAX_RULES, MAX_TOKENS};
use super::{Action, ActionId, Associativity, Grammar, Level, LevelId, Spelling, Token, TokenId};
use crate::diagnostic::{Diagnostic, Span};
use crate::id::{HashMap, HashSet, IndexMap};
use crate::syntax::{
    self, Expression, File, Form, Item, Lexeme, MAX_ERRORS, Text, TokenDeclaration, closest,
};

/// What a bare name stands for.
#[derive(Debug)]
pub(super) enum Meaning<'a> {
    /// Every definition of the rule, in source order.
    Rule(Vec<&'a syntax::Rule>),
    Token(&'a TokenDeclaration),
    Action,
    Level,
}

/// What tells one token from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity<'a> {
    Literal(&'a str),
    Name(&'a str),
    Error,
}

#[derive(Default)]
pub(super) struct Names<'a> {
    pub(super) meanings: IndexMap<&'a str, (Meaning<'a>, Span)>,
    literal_names: HashMap<&'a str, &'a Text>,
    tokens: HashMap<Identity<'a>, TokenId>,
    actions: HashMap<&'a str, ActionId>,
    /// The levels of names that are no token.
    levels: HashMap<&'a str, LevelId>,
    /// The tokens that a term or a `%prec` mentions.
    used: HashSet<TokenId>,
    error_use: Option<Span>,
}

/// Fills in the tokens, actions and levels of `grammar`, and checks every name in the rules.
pub(super) fn resolve<'a>(
    file: &'a File,
    grammar: &mut Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> Names<'a> {
    let mut resolver = Resolver {
        names: Names::default(),
        parameters: HashSet::default(),
        grammar,
        errors: Vec::new(),
    };
    resolver.declare(file);
    resolver.number(file);
    resolver.assign_levels(file);
    for item in &file.items {
        if let Item::Cells(cells) = item
            && let syntax::Context::Term(head, term) = &cells.context
        {
            resolver.visit(head, Visit::Check);
            resolver.visit_term(term, Visit::Check);
        }
    }
    if let Some(token) = resolver.grammar.tokens.get(MAX_TOKENS) {
        let error = limits::exceeded(MAX_TOKENS, "tokens", token.span);
        resolver.errors.push(error);
    }
    let rules = resolver.names.meanings.values();
    let mut rules = rules.filter(|(meaning, _)| matches!(meaning, Meaning::Rule(_)));
    if let Some(&(_, span)) = rules.nth(MAX_RULES) {
        let error = limits::exceeded(MAX_RULES, "rules", span);
        resolver.errors.push(error);
    }
    diagnostics.append(&mut resolver.errors);
    resolver.names
}

impl<'a> Names<'a> {
    pub(super) fn meaning(&self, name: &str) -> Option<&Meaning<'a>> {
        self.meanings.get(name).map(|(meaning, _)| meaning)
    }

    fn identity(&self, name: &'a str) -> Option<Identity<'a>> {
        match self.meaning(name) {
            Some(Meaning::Token(TokenDeclaration::Literal { literal, .. })) => {
                Some(Identity::Literal(&literal.text))
            }
            Some(Meaning::Token(_)) => Some(Identity::Name(name)),
            None if name == "error" => Some(Identity::Error),
            _ => None,
        }
    }

    pub(super) fn named_token(&self, name: &'a str) -> Option<TokenId> {
        self.tokens.get(&self.identity(name)?).copied()
    }

    pub(super) fn literal_token(&self, text: &'a str) -> Option<TokenId> {
        self.tokens.get(&Identity::Literal(text)).copied()
    }

    pub(super) fn action(&self, name: &str) -> Option<ActionId> {
        self.actions.get(name).copied()
    }

    /// The token that a directive mentions.
    pub(super) fn token(
        &self,
        grammar: &Grammar,
        lexeme: &'a Lexeme,
    ) -> Result<TokenId, Diagnostic> {
        match lexeme {
            Lexeme::End(_) => Ok(grammar.end()),
            Lexeme::Literal(literal) => {
                (self.literal_token(&literal.text)).ok_or_else(|| unknown_literal(literal))
            }
            Lexeme::Name(name) => self.named_token(&name.text).ok_or_else(|| {
                self.misuse(name, "a token", |meaning| {
                    matches!(meaning, Meaning::Token(_))
                })
            }),
        }
    }

    /// The level that `%prec` gives a term.
    pub(super) fn level(&self, grammar: &Grammar, lexeme: &'a Lexeme) -> Option<LevelId> {
        let token = match lexeme {
            Lexeme::Name(name) if self.levels.contains_key(name.text.as_str()) => {
                return Some(self.levels[name.text.as_str()]);
            }
            Lexeme::Name(name) => self.named_token(&name.text),
            Lexeme::Literal(literal) => self.literal_token(&literal.text),
            Lexeme::End(_) => None,
        };
        grammar.tokens[token?].level
    }

    /// The error for a name that is not what its place calls for.
    pub(super) fn misuse(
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
        let fitting = self
            .meanings
            .iter()
            .filter(|(_, (meaning, _))| fits(meaning));
        match closest(text, fitting.map(|(&name, _)| name)) {
            Some(meant) => error.note(format!("did you mean `{meant}`?")),
            None => error,
        }
    }

    pub(super) fn unused_tokens(&self, grammar: &Grammar) -> Vec<Diagnostic> {
        (grammar.tokens.entries())
            .filter(|(id, token)| !self.used.contains(id) && token.spelling != Spelling::Error)
            .map(|(id, token)| {
                let message = format!("the token `{}` is never used", grammar.token_text(id));
                Diagnostic::warning(message).label(token.span, "no rule mentions it")
            })
            .collect()
    }
}

impl Meaning<'_> {
    fn noun(&self) -> &'static str {
        match self {
            Self::Rule(_) => "a rule",
            Self::Token(_) => "a token",
            Self::Action => "an action",
            Self::Level => "a precedence level",
        }
    }
}

fn unknown_literal(literal: &Text) -> Diagnostic {
    Diagnostic::error(format!("the grammar has no token {:?}", literal.text))
        .label(literal.span, "no rule uses it")
}

/// A rule brings tokens and actions into being; a cell only mentions them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Introduce,
    Check,
}

struct Resolver<'a, 'g> {
    names: Names<'a>,
    /// Those of the rule being visited.
    parameters: HashSet<&'a str>,
    grammar: &'g mut Grammar,
    errors: Vec<Diagnostic>,
}

impl<'a> Resolver<'a, '_> {
    fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            let error = error(self);
            self.errors.push(error);
        }
    }

    fn declare(&mut self, file: &'a File) {
        for item in &file.items {
            match item {
                Item::Rule(rule) => self.define(&rule.name, Meaning::Rule(vec![rule])),
                Item::Token(declaration) => self.declare_token(declaration),
                Item::Actions(names) => {
                    names
                        .iter()
                        .for_each(|name| self.define(name, Meaning::Action));
                }
                _ => {}
            }
        }
        for item in &file.items {
            let Item::Level(_, members, _) = item else {
                continue;
            };
            for member in members {
                if let Lexeme::Name(name) = member
                    && self.names.identity(&name.text).is_none()
                {
                    self.define(name, Meaning::Level);
                }
            }
        }
    }

    fn declare_token(&mut self, declaration: &'a TokenDeclaration) {
        if let Some(name) = declaration.name() {
            self.define(name, Meaning::Token(declaration));
        }
        if let TokenDeclaration::Literal {
            name: Some(name),
            literal,
        } = declaration
        {
            let first = *self
                .names
                .literal_names
                .entry(&literal.text)
                .or_insert(name);
            if first.text != name.text {
                self.report(|_| {
                    Diagnostic::error(format!("the token {:?} has two names", literal.text))
                        .label(name.span, "remove this one")
                        .label(first.span, "it is named here")
                });
            }
        }
    }

    fn define(&mut self, name: &'a Text, meaning: Meaning<'a>) {
        use TokenDeclaration::{External, Literal};
        let Some((earlier, first)) = self.names.meanings.get_mut(name.text.as_str()) else {
            self.names.meanings.insert(&name.text, (meaning, name.span));
            return;
        };
        let (text, first) = (&name.text, *first);
        let message = match (earlier, meaning) {
            (Meaning::Rule(rules), Meaning::Rule(more)) => {
                if rules[0].parameters.len() == more[0].parameters.len() {
                    return rules.extend(more);
                }
                format!("the rules for `{text}` differ in their number of parameters")
            }
            (Meaning::Action, Meaning::Action) | (Meaning::Level, Meaning::Level) => return,
            (Meaning::Token(one), Meaning::Token(other)) => match (*one, other) {
                (External { .. }, External { .. }) => return,
                (Literal { literal: a, .. }, Literal { literal: b, .. }) if a.text == b.text => {
                    return;
                }
                _ => format!("the token `{text}` is declared twice"),
            },
            (one, other) => format!("`{text}` is both {} and {}", one.noun(), other.noun()),
        };
        self.report(|_| {
            let error = Diagnostic::error(message).label(name.span, "");
            error.label(first, "it is also declared here")
        });
    }

    /// Numbers tokens and actions in order of first appearance.
    fn number(&mut self, file: &'a File) {
        for item in &file.items {
            match item {
                Item::Rule(rule) => {
                    self.parameters = rule.parameters.iter().map(|p| p.text.as_str()).collect();
                    for term in &rule.terms {
                        self.visit_term(term, Visit::Introduce);
                    }
                    self.parameters.clear();
                }
                Item::Token(TokenDeclaration::Literal { literal, .. }) => {
                    self.token(Identity::Literal(&literal.text), literal.span);
                }
                Item::Token(
                    TokenDeclaration::Pattern { name, .. } | TokenDeclaration::External { name },
                ) => _ = self.token(Identity::Name(&name.text), name.span),
                Item::Actions(names) => names.iter().for_each(|n| self.action(&n.text, n.span)),
                Item::Level(_, members, _) => members.iter().for_each(|m| _ = self.mention(m)),
                _ => {}
            }
        }
        if let Some(span) = self.names.error_use {
            let id = self.grammar.tokens.push(Token {
                name: Some("error".to_owned()),
                spelling: Spelling::Error,
                level: None,
                span,
            });
            self.names.tokens.insert(Identity::Error, id);
        }
    }

    /// Numbers a token if it is new. The `error` token has to wait until the end.
    fn token(&mut self, identity: Identity<'a>, span: Span) -> Option<TokenId> {
        if let Some(&id) = self.names.tokens.get(&identity) {
            return Some(id);
        }
        let (name, spelling) = match identity {
            Identity::Literal(text) => (
                self.names.literal_names.get(text).copied(),
                Spelling::Literal(text.to_owned()),
            ),
            Identity::Name(name) => match self.names.meaning(name)? {
                Meaning::Token(TokenDeclaration::Pattern { name, .. }) => {
                    (Some(name), Spelling::Pattern)
                }
                Meaning::Token(declaration) => (declaration.name(), Spelling::External),
                _ => return None,
            },
            Identity::Error => {
                self.names.error_use.get_or_insert(span);
                return None;
            }
        };
        let id = self.grammar.tokens.push(Token {
            name: name.map(|name| name.text.clone()),
            spelling,
            level: None,
            span: name.map_or(span, |name| name.span),
        });
        self.names.tokens.insert(identity, id);
        Some(id)
    }

    fn mention(&mut self, lexeme: &'a Lexeme) -> Option<TokenId> {
        let identity = match lexeme {
            Lexeme::Name(name) => self.names.identity(&name.text)?,
            Lexeme::Literal(literal) => Identity::Literal(&literal.text),
            Lexeme::End(_) => return None,
        };
        self.token(identity, lexeme.span())
    }

    fn action(&mut self, name: &'a str, span: Span) {
        self.names.actions.entry(name).or_insert_with(|| {
            let name = name.to_owned();
            self.grammar.actions.push(Action { name, span })
        });
    }

    fn assign_levels(&mut self, file: &'a File) {
        for item in &file.items {
            let &Item::Level(associativity, ref members, span) = item else {
                continue;
            };
            let associativity = match associativity {
                syntax::Associativity::Left => Associativity::Left,
                syntax::Associativity::Right => Associativity::Right,
                syntax::Associativity::NonAssoc => Associativity::NonAssoc,
                syntax::Associativity::Unspecified => Associativity::Unspecified,
            };
            let level = self.grammar.levels.push(Level {
                associativity,
                span,
            });
            for member in members {
                let earlier = match (self.mention(member), member) {
                    (Some(token), _) => self.grammar.tokens[token].level.replace(level),
                    (None, Lexeme::Name(name)) => self.names.levels.insert(&name.text, level),
                    (None, _) => None,
                };
                if let Some(earlier) = earlier.filter(|&earlier| earlier != level) {
                    self.report(|this| {
                        Diagnostic::error("this is given two precedence levels")
                            .label(member.span(), "remove it here")
                            .label(this.grammar.levels[earlier].span, "or here")
                    });
                }
            }
        }
    }

    fn visit_term(&mut self, term: &'a syntax::Term, visit: Visit) {
        for part in &term.parts {
            self.visit(&part.expression, visit);
        }
        let Some(prec) = &term.prec else { return };
        if let Lexeme::Name(name) = prec
            && self.names.identity(&name.text).is_none()
            && !matches!(self.names.meaning(&name.text), Some(Meaning::Level))
            && !self.parameters.contains(name.text.as_str())
        {
            self.report(|this| {
                this.names
                    .misuse(name, "a token or a precedence level", |meaning| {
                        matches!(meaning, Meaning::Token(_) | Meaning::Level)
                    })
            });
        } else if visit == Visit::Introduce {
            let token = self.mention(prec);
            self.names.used.extend(token);
        }
    }

    fn visit(&mut self, expression: &'a Expression, visit: Visit) {
        let span = expression.span;
        let text = |text: &String| Text {
            text: text.clone(),
            span,
        };
        match &expression.form {
            Form::Name(name) if self.parameters.contains(name.as_str()) => {}
            Form::Name(name) => match (self.names.identity(name), self.names.meaning(name)) {
                (Some(identity), _) if visit == Visit::Introduce => {
                    let token = self.token(identity, span);
                    self.names.used.extend(token);
                }
                (Some(identity), _) if self.names.tokens.contains_key(&identity) => {}
                (_, Some(Meaning::Action)) => self.action(name, span),
                (_, Some(Meaning::Rule(_))) => self.check_arguments(name, 0, span),
                _ => self.report(|this| this.undefined(&text(name))),
            },
            Form::Literal(literal) if visit == Visit::Introduce => {
                let token = self.token(Identity::Literal(literal), span);
                self.names.used.extend(token);
            }
            Form::Literal(literal) if self.names.literal_token(literal).is_some() => {}
            Form::Literal(literal) => self.report(|_| unknown_literal(&text(literal))),
            Form::Action(name) if visit == Visit::Introduce => self.action(name, span),
            Form::Action(name) if self.names.action(name).is_some() => {}
            Form::Action(name) => self.report(|this| unknown_action(this.grammar, &text(name))),
            Form::Instance(name, arguments) => {
                self.check_arguments(&name.text, arguments.len(), span);
                arguments.iter().for_each(|a| self.visit(a, visit));
            }
            Form::Group(terms) => terms.iter().for_each(|term| self.visit_term(term, visit)),
            Form::Repeat(inner, _) => self.visit(inner, visit),
        }
    }

    fn undefined(&self, name: &Text) -> Diagnostic {
        let text = name.text.as_str();
        let error = self
            .names
            .misuse(name, "a rule, a token or an action", |meaning| {
                !matches!(meaning, Meaning::Level)
            });
        let mut parameters: Vec<_> = self.parameters.iter().copied().collect();
        parameters.sort_unstable();
        if !error.notes.is_empty() {
            error
        } else if let Some(meant) = closest(text, parameters) {
            error.note(format!("did you mean `{meant}`?"))
        } else if self.names.action(text).is_some() {
            error.note(format!("for the action write `@{text}`"))
        } else {
            error.note(format!(
                "write a rule `{text} -> …`, declare a token with `%token {text} /…/` \
                 or `%tokens {text}`, or write the literal \"{text}\""
            ))
        }
    }

    fn check_arguments(&mut self, name: &str, given: usize, span: Span) {
        let rule = match self.names.meaning(name) {
            Some(Meaning::Rule(rules)) => rules[0],
            _ => {
                let message = format!("`{name}` takes no arguments");
                return self.report(|_| Diagnostic::error(message).label(span, ""));
            }
        };
        let wanted = rule.parameters.len();
        if wanted != given {
            self.report(|_| {
                let plural = if wanted == 1 { "" } else { "s" };
                Diagnostic::error(format!("`{name}` takes {wanted} argument{plural}"))
                    .label(span, format!("it is given {given}"))
                    .label(rule.name.span, "it is defined here")
                    .note(format!("write `{name}(…)`, with the `(` touching the name"))
            });
        }
    }
}

pub(super) fn unknown_action(grammar: &Grammar, name: &Text) -> Diagnostic {
    let error = Diagnostic::error(format!("`{}` is not an action", name.text)).label(name.span, "");
    match closest(&name.text, grammar.actions.iter().map(|a| a.name.as_str())) {
        Some(meant) => error.note(format!("did you mean `{meant}`?")),
        None => error.note("a cell's context is an action, or a term such as `(S -> a b)`"),
    }
}
