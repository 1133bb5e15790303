//! Reads equations and productions.

use super::parser::{Extent, Parsed, Parser};
use super::scanner::Kind;
use super::{Expression, Form, Item, MAX_NESTING, Part, Repetition, Rule, Term, Text};
use crate::support::diagnostic::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Equation,
    Production,
}

/// Where a term stands: in which kind of rule, and inside how many parentheses.
#[derive(Clone, Copy)]
pub(super) struct Place {
    notation: Notation,
    depth: usize,
}

impl Place {
    pub(super) fn top(notation: Notation) -> Self {
        Self { notation, depth: 0 }
    }
}

impl Parser<'_> {
    pub(super) fn rule(&mut self) -> Parsed<()> {
        let touches = self.touches(Kind::Open);
        let name = self.text()?;
        let mut parameters = Vec::new();
        if self.eat(Kind::Open) {
            if !touches {
                let message = "the `(` of a rule's parameters must touch its name";
                return Err(Diagnostic::error(message).label(self.previous(), ""));
            }
            parameters = self.parameters()?;
        }
        let notation = self.notation()?;
        let terms = self.terms(Place::top(notation))?;
        if self.kind() != Kind::Stop && !self.at_item() {
            return Err(self.unexpected("a symbol"));
        }
        self.items.push(Item::Rule(Rule { name, parameters, terms }));
        Ok(())
    }

    fn parameters(&mut self) -> Parsed<Vec<Text>> {
        let mut parameters = Vec::new();
        loop {
            if self.kind() != Kind::Name {
                return Err(self.unexpected("a parameter's name"));
            }
            let name = self.text()?;
            if !self.parameters.insert(name.text.clone()) {
                let message = format!("two parameters are named `{}`", name.text);
                return Err(Diagnostic::error(message).label(name.span, "rename this one"));
            }
            parameters.push(name);
            if self.eat(Kind::Close) {
                return Ok(parameters);
            }
            if !self.eat(Kind::Comma) {
                return Err(self.unexpected("`,` or `)`"));
            }
        }
    }

    pub(super) fn notation(&mut self) -> Parsed<Notation> {
        if self.eat(Kind::Arrow) {
            Ok(Notation::Production)
        } else if self.eat(Kind::Equals) {
            Ok(Notation::Equation)
        } else {
            Err(self.unexpected("`->` or `=`"))
        }
    }

    fn terms(&mut self, place: Place) -> Parsed<Vec<Term>> {
        let separator = match place.notation {
            Notation::Equation => Kind::Plus,
            Notation::Production => Kind::Bar,
        };
        let mut terms = vec![self.term(place)?];
        while self.eat(separator) {
            terms.push(self.term(place)?);
        }
        Ok(terms)
    }

    pub(super) fn term(&mut self, place: Place) -> Parsed<Term> {
        let is_equation = place.notation == Notation::Equation;
        let first = self.span();
        let mut term = Term { parts: Vec::new(), prec: None, fails: false, span: self.previous() };
        loop {
            match (self.kind(), self.slice()) {
                (Kind::Prec, _) => self.prec(&mut term)?,
                (Kind::Empty, _) => _ = self.constant(place),
                (Kind::Number, "1") if is_equation => _ = self.constant(place),
                (Kind::Number, "0") if is_equation => term.fails |= !self.constant(place),
                (Kind::Number, digit @ ("0" | "1")) => {
                    return Err(self.unexpected("a symbol").note(format!(
                        "a bare `{digit}` belongs in an equation; \
                         in a production the empty word is `ε`, or nothing"
                    )));
                }
                (Kind::Bar, _) if is_equation => {
                    return Err(Diagnostic::error("`|` in an equation")
                        .label(self.span(), "an equation separates its terms with `+`")
                        .note("write `+` here, or make the rule a production: `->` for `=`"));
                }
                _ if self.at_expression() => term.parts.push(self.part(place)?),
                _ => break,
            }
            term.span = self.since(first);
        }
        if is_equation && self.span() == first {
            return Err(match self.kind() {
                Kind::Invalid | Kind::Pattern | Kind::Number => self.unexpected("a term"),
                _ => Diagnostic::error("a term of an equation cannot be left out")
                    .label(term.span, "expected a term after this")
                    .note("the empty word is `1`; one or more `x` is `x x*` in an equation"),
            });
        }
        Ok(term)
    }

    /// Takes a `0` or an empty word, and returns whether a postfix makes it optional.
    fn constant(&mut self, place: Place) -> bool {
        self.take();
        let mut optional = false;
        while let Some(repetition) = self.repetition(place) {
            optional |= repetition != Repetition::Plus;
        }
        optional
    }

    fn prec(&mut self, term: &mut Term) -> Parsed<()> {
        let directive = self.take().span;
        if let Some(earlier) = &term.prec {
            return Err(Diagnostic::error("a term takes one `%prec`")
                .label(directive, "remove this one")
                .label(earlier.span(), "the term has this level"));
        }
        term.prec = self.lexeme_or_end()?;
        match term.prec {
            Some(_) => Ok(()),
            None => Err(self.unexpected("a token or a level after `%prec`")),
        }
    }

    fn at_expression(&self) -> bool {
        matches!(self.kind(), Kind::Literal | Kind::Action | Kind::Open | Kind::Dollar)
            || self.at_name()
    }

    fn part(&mut self, place: Place) -> Parsed<Part> {
        let mut label = None;
        if self.kind() == Kind::Name && self.ahead(1).kind == Kind::Colon {
            label = Some(self.text()?);
            self.take();
            self.has_labels = true;
            if !self.at_expression() {
                return Err(self.unexpected("a symbol after the label"));
            }
        }
        let expression = self.expression(place)?;
        Ok(Part { label, expression })
    }

    pub(super) fn expression(&mut self, place: Place) -> Parsed<Expression> {
        let first = self.span();
        let form = match self.kind() {
            Kind::Literal => Form::Literal(self.text()?.text),
            Kind::Action => Form::Action(self.text()?.text),
            Kind::Name if self.touches(Kind::Open) && self.is_template() => self.instance(place)?,
            Kind::Name | Kind::Dollar => Form::Name(self.text()?.text),
            Kind::Open => {
                let inner = self.open(place)?;
                let terms = self.terms(inner)?;
                self.close(first)?;
                Form::Group(terms)
            }
            _ => return Err(self.unexpected("a symbol")),
        };
        let span = self.since(first);
        let mut expression = Expression { form, span };
        let mut depth = None;
        while let Some(repetition) = self.repetition(place) {
            let depth = depth.get_or_insert_with(|| place.depth + height(&expression));
            *depth += 1;
            if *depth > MAX_NESTING {
                return Err(too_deep(self.previous()));
            }
            expression = Expression {
                form: Form::Repeat(Box::new(expression), repetition),
                span: self.since(first),
            };
        }
        Ok(expression)
    }

    fn is_template(&self) -> bool {
        // `x()` can only be a group; any other group reads as arguments too.
        let may_be_elsewhere = self.extent == Extent::Part && self.ahead(2).kind != Kind::Close;
        (may_be_elsewhere || self.templates.contains(self.slice()))
            && !self.parameters.contains(self.slice())
    }

    fn repetition(&mut self, place: Place) -> Option<Repetition> {
        let repetition = match self.kind() {
            Kind::Star => Repetition::Star,
            Kind::Question => Repetition::Optional,
            Kind::Plus if place.notation == Notation::Production => Repetition::Plus,
            _ => return None,
        };
        self.take();
        Some(repetition)
    }

    fn instance(&mut self, place: Place) -> Parsed<Form> {
        let name = self.text()?;
        let open = self.span();
        let inner = self.open(place)?;
        let mut arguments = Vec::new();
        loop {
            let first = self.span();
            if matches!(self.kind(), Kind::Comma | Kind::Close) {
                return Err(self.unexpected("an argument"));
            }
            arguments.push(Expression {
                form: Form::Group(self.terms(inner)?),
                span: self.since(first),
            });
            if !self.eat(Kind::Comma) {
                self.close(open)?;
                return Ok(Form::Instance(name, arguments));
            }
        }
    }

    fn open(&mut self, place: Place) -> Parsed<Place> {
        let (open, depth) = (self.take().span, place.depth + 1);
        if depth > MAX_NESTING {
            return Err(too_deep(open));
        }
        Ok(Place { depth, ..place })
    }

    pub(super) fn close(&mut self, open: Span) -> Parsed<()> {
        if self.eat(Kind::Close) {
            return Ok(());
        }
        let error = self.unexpected("`)`").label(open, "to close this");
        Err(match self.kind() {
            Kind::Comma => error.note(
                "only a rule that is defined with parameters takes arguments, \
                 and the `(` must touch its name",
            ),
            _ => error,
        })
    }
}

/// How many groups and repetitions nest within `expression`.
fn height(expression: &Expression) -> usize {
    match &expression.form {
        Form::Name(_) | Form::Literal(_) | Form::Action(_) => 0,
        Form::Instance(_, arguments) => arguments.iter().map(height).max().unwrap_or(0),
        Form::Group(terms) => {
            let parts = terms.iter().flat_map(|term| &term.parts);
            1 + parts.map(|part| height(&part.expression)).max().unwrap_or(0)
        }
        Form::Repeat(inner, _) => 1 + height(inner),
    }
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(format!("groups and repetitions nest more than {MAX_NESTING} deep"))
        .label(span, "")
        .note("move the inner part into a rule of its own")
}
