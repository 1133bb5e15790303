//! Turns the parts of a term into symbols.

use super::helpers::plain;
use super::{Draft, Key, Lowered, Lowerer, Occurrence};
use crate::front::names::Meaning;
use crate::front::syntax::{self, Expression, Form, Lexeme};
use crate::grammar::{LevelId, RuleKind, Symbol};
use crate::support::diagnostic::{Diagnostic, Span};

impl<'a> Lowerer<'a, '_> {
    pub(super) fn drafts(&mut self, terms: &'a [syntax::Term]) -> Lowered<Vec<Draft<'a>>> {
        let mut drafts = Vec::new();
        for term in terms {
            self.spend(1, 0, term.span)?;
            if !term.fails {
                let mut draft = Draft::default();
                self.extend(&mut draft, term, self.ends_in_action(term))?;
                draft.span = term.span;
                drafts.push(draft);
            }
        }
        Ok(drafts)
    }

    pub(super) fn ends_in_action(&self, term: &syntax::Term) -> bool {
        match term.parts.last().map(|part| &part.expression.form) {
            Some(Form::Action(_)) => true,
            Some(Form::Name(name)) => match self.arguments.get(name.as_str()) {
                Some(argument) => argument.is_action(),
                None => matches!(self.names.meaning(name), Some(Meaning::Action)),
            },
            _ => false,
        }
    }

    /// Appends the parts of `term`. Where the whole has a final action, the labels in a group
    /// without one are that action's, so the group needs no value of its own.
    pub(super) fn extend(
        &mut self,
        draft: &mut Draft<'a>,
        term: &'a syntax::Term,
        acts: bool,
    ) -> Lowered<()> {
        for part in &term.parts {
            let (label, span) = (part.label.as_ref(), part.expression.span);
            self.spend(1, label.map_or(0, |label| label.text.len()), span)?;
            if let (None, Form::Group(terms)) = (label, &part.expression.form)
                && let [only] = terms.as_slice()
                && !only.fails
                && (!self.has_labels || acts && !self.ends_in_action(only))
            {
                self.extend(draft, only, acts)?;
                continue;
            }
            let symbol = self.symbol(&part.expression)?;
            let name = label.map(|label| label.text.as_str());
            draft.shape.body.push((name, symbol));
            draft.occurrences.push(Occurrence { label, span });
        }
        if let Some(prec) = &term.prec {
            let (level, text) = self.prec(prec)?;
            self.spend(0, text.len(), prec.span())?;
            (draft.shape.prec, draft.prec_text) = (Some(level), Some(text));
        }
        Ok(())
    }

    fn prec(&self, prec: &'a Lexeme) -> Lowered<(Option<LevelId>, String)> {
        let text = match prec {
            Lexeme::Name(name) => match self.arguments.get(name.text.as_str()) {
                Some(&Symbol::Token(token)) => {
                    return Ok((self.grammar.tokens[token].level, self.grammar.token_text(token)));
                }
                Some(&other) => {
                    let argument = self.grammar.symbol_text(other);
                    return Err(Diagnostic::error("`%prec` needs a token")
                        .label(name.span, format!("this is `{argument}` in one instance")));
                }
                None => name.text.clone(),
            },
            Lexeme::Literal(literal) => self.grammar.literal_text(&literal.text),
            Lexeme::End(_) => "$".to_owned(),
        };
        Ok((self.names.level(self.grammar, prec), text))
    }

    pub(super) fn symbol(&mut self, expression: &'a Expression) -> Lowered<Symbol> {
        let span = expression.span;
        let symbol = match &expression.form {
            Form::Name(name) => self.name(name, span)?,
            Form::Literal(text) => self.names.literal_token(text).map(Symbol::Token),
            Form::Action(name) => self.names.action(name).map(Symbol::Action),
            Form::Instance(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.argument(argument));
                let arguments = arguments.collect::<Lowered<_>>()?;
                Some(Symbol::Rule(self.named(&name.text, arguments, span)?))
            }
            Form::Group(terms) => {
                let drafts = self.drafts(terms)?;
                match lone_symbol(&drafts).filter(|symbol| !symbol.is_action()) {
                    Some(symbol) => Some(symbol),
                    None => Some(self.group(drafts, span)?),
                }
            }
            Form::Repeat(inner, repetition) => {
                let mut item = self.symbol(inner)?;
                if item.is_action() {
                    item = self.group(vec![plain(&[item], inner.span)], inner.span)?;
                }
                Some(self.repeat(item, *repetition, span)?)
            }
        };
        symbol.ok_or_else(|| Diagnostic::error("this is not defined").label(span, ""))
    }

    /// Unlike a group, an argument may be a bare action.
    fn argument(&mut self, argument: &'a Expression) -> Lowered<Symbol> {
        let Form::Group(terms) = &argument.form else {
            return self.symbol(argument);
        };
        let drafts = self.drafts(terms)?;
        lone_symbol(&drafts).map_or_else(|| self.group(drafts, argument.span), Ok)
    }

    fn name(&mut self, name: &'a str, span: Span) -> Lowered<Option<Symbol>> {
        if let Some(&argument) = self.arguments.get(name) {
            return Ok(Some(argument));
        }
        let token = self.names.named_token(name).map(Symbol::Token);
        Ok(match (self.names.meaning(name), token) {
            (Some(Meaning::Rule(_)), _) => self.rule(name).map(Symbol::Rule),
            (Some(Meaning::Action), _) => self.names.action(name).map(Symbol::Action),
            (None, Some(error)) if name == "error" => {
                Some(Symbol::Rule(match self.known.get(&Key::Error) {
                    Some(&rule) => rule,
                    None => {
                        let rule = self.helper(RuleKind::Error, name.to_owned(), span);
                        let rule = self.add_rule(Key::Error, rule, 0)?;
                        self.add_term(rule, plain(&[error], span))?;
                        rule
                    }
                }))
            }
            (_, token) => token,
        })
    }
}

/// The symbol of a group that holds nothing else.
fn lone_symbol(drafts: &[Draft]) -> Option<Symbol> {
    let [only] = drafts else { return None };
    match (only.shape.body.as_slice(), only.shape.prec) {
        (&[(None, symbol)], None) => Some(symbol),
        _ => None,
    }
}
