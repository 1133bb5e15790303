//! Walks the terms: numbers what they use, and checks their names.

use super::resolver::Resolver;
use super::table::{CELL_CONTEXT, Identity, Meaning, unknown_action, unknown_literal};
use crate::front::syntax::{self, Expression, File, Form, Item, Lexeme, Text, TokenDeclaration};
use crate::grammar::Spelling;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::suggest::closest;

/// A rule brings tokens and actions into being; a cell only mentions them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visit {
    Introduce,
    Check,
}

impl<'a> Resolver<'a, '_> {
    /// Numbers tokens and actions in order of first appearance.
    pub(super) fn number(&mut self, file: &'a File) {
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
                Item::Token(declaration) => {
                    if let Some(name) = declaration.name() {
                        self.token(Identity::Name(&name.text), name.span);
                    }
                }
                Item::Actions(names) => names.iter().for_each(|n| self.action(&n.text)),
                Item::Level(_, members, _) => members.iter().for_each(|m| _ = self.mention(m)),
                Item::Indent(indent) => indent.except.iter().for_each(|it| _ = self.mention(it)),
                _ => {}
            }
        }

        let last = [
            (self.names.end_use, Identity::End, "$", Spelling::End),
            (self.names.error_use, Identity::Error, "error", Spelling::Error),
        ];
        for (used, identity, name, spelling) in last {
            if let Some(span) = used {
                self.add_token(identity, Some(name.to_owned()), spelling, span);
            }
        }
    }

    pub(super) fn visit_term(&mut self, term: &'a syntax::Term, visit: Visit) {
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
                this.names.misuse(name, "a token or a precedence level", |meaning| {
                    matches!(meaning, Meaning::Token(_) | Meaning::Level)
                })
            });
        } else if visit == Visit::Introduce {
            let token = self.mention(prec);
            self.names.used.extend(token);
        }
    }

    pub(super) fn visit(&mut self, expression: &'a Expression, visit: Visit) {
        let span = expression.span;
        let text = |text: &String| Text { text: text.clone(), span };
        match &expression.form {
            Form::Name(name) if self.parameters.contains(name.as_str()) => {}
            Form::Name(name) => match (self.names.identity(name), self.names.meaning(name)) {
                (Some(identity), _) if visit == Visit::Introduce => {
                    let token = self.token(identity, span);
                    self.names.used.extend(token);
                }
                (Some(identity), _) if self.names.tokens.contains_key(&identity) => {}
                (_, Some(Meaning::Action)) => self.action(name),
                (_, Some(Meaning::Rule(_))) => self.check_arguments(name, 0, span),
                (Some(Identity::End), _) => {
                    self.report(|_| Diagnostic::error("no term holds `$`").label(span, ""));
                }
                _ => self.report(|this| this.undefined(&text(name))),
            },
            Form::Literal(literal) if visit == Visit::Introduce => {
                let token = self.token(Identity::Literal(literal), span);
                self.names.used.extend(token);
            }
            Form::Literal(literal) if self.names.literal_token(literal).is_some() => {}
            Form::Literal(literal) => {
                self.report(|this| unknown_literal(this.grammar, &text(literal)))
            }
            Form::Action(name) if visit == Visit::Introduce => self.action(name),
            Form::Action(name) if self.names.action(name).is_some() => {}
            Form::Action(name) => {
                self.report(|this| unknown_action(this.grammar, &text(name), CELL_CONTEXT))
            }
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
        let error = self.names.misuse(name, "a rule, a token or an action", |meaning| {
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
