//! Declares the names, and numbers the tokens, actions and levels.

use super::table::{Identity, Meaning, Names};
use crate::front::syntax::{self, File, Item, Lexeme, Text, TokenDeclaration};
use crate::grammar::{Action, Associativity, Grammar, Level, Spelling, Token, TokenId};
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::HashSet;

pub(super) struct Resolver<'a, 'g> {
    pub(super) names: Names<'a>,
    /// Those of the rule being visited.
    pub(super) parameters: HashSet<&'a str>,
    pub(super) grammar: &'g mut Grammar,
    pub(super) errors: Vec<Diagnostic>,
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            let error = error(self);
            self.errors.push(error);
        }
    }

    pub(super) fn declare(&mut self, file: &'a File) {
        for item in &file.items {
            match item {
                Item::Rule(rule) => self.define(&rule.name, Meaning::Rule(vec![rule])),
                Item::Token(declaration) => self.declare_token(declaration),
                Item::Actions(names) => {
                    names.iter().for_each(|name| self.define(name, Meaning::Action));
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
        if let TokenDeclaration::Literal { name: Some(name), literal } = declaration {
            let first = *self.names.literal_names.entry(&literal.text).or_insert(name);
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
        use TokenDeclaration::{External, Hook, Layout, Literal};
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
                (External { .. } | Hook { .. } | Layout { .. }, External { .. })
                | (Hook { .. }, Hook { .. })
                | (Layout { .. }, Layout { .. }) => return,
                (External { .. }, Hook { .. } | Layout { .. }) => return *one = other,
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

    /// Numbers a token if it is new. `$` and `error` have to wait until the end.
    pub(super) fn token(&mut self, identity: Identity<'a>, span: Span) -> Option<TokenId> {
        if let Some(&id) = self.names.tokens.get(&identity) {
            return Some(id);
        }
        let (name, spelling) = match identity {
            Identity::Literal(text) => {
                (self.names.literal_names.get(text).copied(), Spelling::Literal(text.to_owned()))
            }
            Identity::Name(name) => match self.names.meaning(name)? {
                Meaning::Token(declaration) => (declaration.name(), spelling(declaration)),
                _ => return None,
            },
            Identity::End => {
                self.names.end_use.get_or_insert(span);
                return None;
            }
            Identity::Error => {
                self.names.error_use.get_or_insert(span);
                return None;
            }
        };
        let span = name.map_or(span, |name| name.span);
        Some(self.add_token(identity, name.map(|name| name.text.clone()), spelling, span))
    }

    pub(super) fn add_token(
        &mut self,
        identity: Identity<'a>,
        name: Option<String>,
        spelling: Spelling,
        span: Span,
    ) -> TokenId {
        let token =
            Token { name, spelling, display: None, is_contextual: false, level: None, span };
        let id = self.grammar.tokens.push(token);
        self.names.tokens.insert(identity, id);
        id
    }

    pub(super) fn mention(&mut self, lexeme: &'a Lexeme) -> Option<TokenId> {
        let identity = match lexeme {
            Lexeme::Name(name) => self.names.identity(&name.text)?,
            Lexeme::Literal(literal) => Identity::Literal(&literal.text),
            Lexeme::End(_) => Identity::End,
        };
        self.token(identity, lexeme.span())
    }

    pub(super) fn action(&mut self, name: &'a str) {
        self.names.actions.entry(name).or_insert_with(|| {
            let name = name.to_owned();
            self.grammar.actions.push(Action { name })
        });
    }

    /// Only a token whose text varies anyway can have several patterns.
    pub(super) fn check_alternative(&mut self, name: &'a Text) {
        let error = match self.names.named_token(&name.text).map(|it| &self.grammar.tokens[it]) {
            Some(token) if token.spelling == Spelling::Pattern => return,
            Some(token) => Diagnostic::error(format!("`{}` has no pattern to add to", name.text))
                .label(name.span, "")
                .label(token.span, "it is declared here")
                .note("its first form must be a pattern, or have `%until` or `%nested`"),
            None => self.names.misuse(name, "a token", |it| matches!(it, Meaning::Token(_))),
        };
        self.report(|_| error);
    }

    pub(super) fn assign_levels(&mut self, file: &'a File) {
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
            let level = self.grammar.levels.push(Level { associativity, span });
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
}

fn spelling(declaration: &TokenDeclaration) -> Spelling {
    match declaration {
        TokenDeclaration::Literal { literal, .. } => Spelling::Literal(literal.text.clone()),
        TokenDeclaration::Pattern { recipe, .. } => match recipe.literal() {
            Some(literal) => Spelling::Literal(literal.text.clone()),
            None => Spelling::Pattern,
        },
        TokenDeclaration::External { .. } => Spelling::External,
        TokenDeclaration::Hook { .. } => Spelling::Hook,
        TokenDeclaration::Layout { .. } => Spelling::Layout,
    }
}
