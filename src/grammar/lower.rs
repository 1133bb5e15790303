//! Lowers groups, repetitions and rules with parameters to plain rules.
//!
//! Each `?`, `*` and `+` here repeats one symbol, which keeps the inference of values simple.
//! [`super::unfold`] afterwards splices the groups into them.

use std::collections::VecDeque;

use super::limits::{self, MAX_INSTANCES, MAX_RULES, MAX_SYMBOLS, MAX_TERMS, MAX_WRITTEN};
use super::names::{Meaning, Names};
use super::naming::{self, Namer};
use super::{Grammar, LevelId, Rule, RuleId, RuleKind, Symbol, Term, TermId};
use crate::diagnostic::{Diagnostic, Span};
use crate::id::{HashMap, IdVec};
use crate::syntax::{self, Expression, Form, Lexeme, MAX_NESTING, Repetition, Text};

type Lowered<T> = Result<T, Diagnostic>;

/// How a symbol of a term is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence<'a> {
    pub(super) label: Option<&'a Text>,
    pub(super) span: Span,
}

/// What the source says that the lowered grammar does not keep.
#[derive(Default)]
pub(super) struct Origins<'a> {
    /// For each term, an entry for each symbol of its body.
    pub(super) occurrences: IdVec<TermId, Vec<Occurrence<'a>>>,
    /// For each rule, the instance that it is, or that it was first seen in.
    pub(super) instances: IdVec<RuleId, Option<RuleId>>,
}

/// A term before it has a rule.
#[derive(Default)]
struct Draft<'a> {
    shape: Shape<'a>,
    occurrences: Vec<Occurrence<'a>>,
    /// The text of its `%prec`.
    prec_text: Option<String>,
    span: Span,
}

/// All that two terms must share for one helper rule to serve both.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Shape<'a> {
    body: Vec<(Option<&'a str>, Symbol)>,
    prec: Option<Option<LevelId>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Named(&'a str, Vec<Symbol>),
    Group(Vec<Shape<'a>>),
    Repeat(Symbol, Repetition),
    Error,
}

pub(super) struct Lowerer<'a, 'g> {
    names: &'g Names<'a>,
    grammar: &'g mut Grammar,
    has_labels: bool,
    origins: Origins<'a>,
    known: HashMap<Key<'a>, RuleId>,
    /// How deep groups and arguments nest in each rule's written form.
    depths: IdVec<RuleId, usize>,
    /// Named rules whose terms are still to be lowered.
    queue: VecDeque<(RuleId, &'a str, Vec<Symbol>)>,
    /// The rule being lowered, and its arguments.
    owner: Option<RuleId>,
    arguments: HashMap<&'a str, Symbol>,
    namer: Namer,
    instances: usize,
    symbols: usize,
    written: usize,
}

impl<'a, 'g> Lowerer<'a, 'g> {
    pub(super) fn new(names: &'g Names<'a>, grammar: &'g mut Grammar, has_labels: bool) -> Self {
        Self {
            namer: Namer::new(names.meanings.keys().copied()),
            names,
            grammar,
            has_labels,
            origins: Origins::default(),
            known: HashMap::default(),
            depths: IdVec::new(),
            queue: VecDeque::new(),
            owner: None,
            arguments: HashMap::default(),
            instances: 0,
            symbols: 0,
            written: 0,
        }
    }

    /// Lowers every rule without parameters, and the instances that they call for.
    pub(super) fn rules(&mut self) -> Lowered<()> {
        for (&name, (meaning, span)) in &self.names.meanings {
            if matches!(meaning, Meaning::Rule(rules) if rules[0].parameters.is_empty()) {
                self.named(name, Vec::new(), *span)?;
            }
        }
        while let Some((rule, name, arguments)) = self.queue.pop_front() {
            let Some(Meaning::Rule(definitions)) = self.names.meaning(name) else {
                continue;
            };
            self.owner = Some(rule);
            for definition in definitions {
                let parameters = definition.parameters.iter().map(|p| p.text.as_str());
                self.arguments = parameters.zip(arguments.iter().copied()).collect();
                self.spend(arguments.len(), 0, definition.name.span)?;
                for draft in self.drafts(&definition.terms)? {
                    self.add_term(rule, draft)?;
                }
            }
        }
        self.arguments.clear();
        Ok(())
    }

    pub(super) fn rule(&self, name: &'a str) -> Option<RuleId> {
        self.known.get(&Key::Named(name, Vec::new())).copied()
    }

    /// The rules with parameters that have an instance.
    pub(super) fn instantiated(&self) -> impl Iterator<Item = &'a str> {
        self.known.keys().filter_map(|key| match key {
            Key::Named(name, arguments) if !arguments.is_empty() => Some(*name),
            _ => None,
        })
    }

    /// The rule and the inputs of a cell's term.
    pub(super) fn context(
        &mut self,
        head: &'a Expression,
        term: &'a syntax::Term,
    ) -> Lowered<(Symbol, Vec<Symbol>)> {
        let span = head.span;
        let head = self.symbol(head)?;
        let mut draft = Draft::default();
        self.extend(&mut draft, term, self.ends_in_action(term))?;
        let symbols = draft.shape.body.iter().map(|&(_, symbol)| symbol);
        for symbol in symbols.clone().chain([head]) {
            self.text(symbol, span)?;
        }
        Ok((head, symbols.filter(|s| !s.is_action()).collect()))
    }

    pub(super) fn finish(self) -> Origins<'a> {
        self.origins
    }

    fn spend(&mut self, symbols: usize, written: usize, span: Span) -> Lowered<()> {
        self.symbols += symbols;
        self.written += written;
        let (limit, things) = if self.symbols > MAX_SYMBOLS {
            (MAX_SYMBOLS, "symbols in its terms")
        } else if self.written > MAX_WRITTEN {
            (MAX_WRITTEN >> 20, "MiB of terms when written out")
        } else if self.grammar.terms.len() > MAX_TERMS {
            (MAX_TERMS, "terms")
        } else if self.grammar.rules.len() > MAX_RULES {
            (MAX_RULES, "rules, with those for its groups")
        } else if self.instances > MAX_INSTANCES {
            (MAX_INSTANCES, "instances of rules with parameters")
        } else {
            return Ok(());
        };
        Err(self.blame(limits::exceeded(limit, things, span)))
    }

    fn blame(&self, error: Diagnostic) -> Diagnostic {
        if self.arguments.is_empty() {
            return error;
        }
        error.note(
            "each different list of arguments makes a new instance, \
             so a rule that passes itself a larger argument never ends",
        )
    }

    /// A symbol's text, counted against the limit as soon as it is made.
    fn text(&mut self, symbol: Symbol, span: Span) -> Lowered<String> {
        let text = self.grammar.symbol_text(symbol);
        self.spend(0, text.len(), span)?;
        Ok(text)
    }

    fn depth(&self, symbols: impl IntoIterator<Item = Symbol>) -> usize {
        let depths = symbols.into_iter().map(|symbol| match symbol {
            Symbol::Rule(rule) => self.depths[rule] + 1,
            _ => 1,
        });
        depths.max().unwrap_or(0)
    }

    fn add_rule(&mut self, key: Key<'a>, rule: Rule, depth: usize) -> Lowered<RuleId> {
        let (span, length) = (rule.span, rule.name.len());
        // An argument that is a group adds a level to those that the reader counted.
        if depth > 2 * MAX_NESTING {
            let error = Diagnostic::error("arguments nest too deep to be expanded");
            return Err(self.blame(error.label(span, "this grows with each instance")));
        }
        let id = self.grammar.rules.push(rule);
        self.depths.push(depth);
        let instance = match &key {
            Key::Named(_, arguments) => (!arguments.is_empty()).then_some(id),
            _ => self.owner.and_then(|owner| self.origins.instances[owner]),
        };
        self.origins.instances.push(instance);
        self.known.insert(key, id);
        self.spend(0, length, span)?;
        Ok(id)
    }

    /// A rule that stands for part of a term. [`naming::name_helpers`] makes its name unique.
    fn helper(&self, kind: RuleKind, written: String, span: Span) -> Rule {
        let owner = self.owner.map(|owner| &self.grammar.rules[owner]);
        Rule {
            name: owner.map(|rule| rule.name.clone()).unwrap_or_default(),
            written,
            kind,
            terms: Vec::new(),
            span,
        }
    }

    fn add_term(&mut self, rule: RuleId, draft: Draft<'a>) -> Lowered<()> {
        let body: Vec<_> = draft.shape.body.iter().map(|&(_, symbol)| symbol).collect();
        let mut length = self.grammar.rules[rule].written.len();
        for &symbol in &body {
            length += self.text(symbol, draft.span).map(|_| 1)?;
        }
        let id = self.grammar.terms.push(Term {
            rule,
            level: (draft.shape.prec).unwrap_or_else(|| self.grammar.last_level(&body)),
            has_prec: draft.shape.prec.is_some(),
            body,
            span: draft.span,
            plan: Default::default(),
        });
        self.grammar.rules[rule].terms.push(id);
        self.origins.occurrences.push(draft.occurrences);
        self.spend(0, length, draft.span)
    }

    fn named(&mut self, name: &'a str, arguments: Vec<Symbol>, span: Span) -> Lowered<RuleId> {
        let key = Key::Named(name, arguments.clone());
        if let Some(&rule) = self.known.get(&key) {
            return Ok(rule);
        }
        let mut rule = self.helper(RuleKind::Named, name.to_owned(), span);
        rule.name = name.to_owned();
        if !arguments.is_empty() {
            self.instances += 1;
            let texts = arguments.iter().map(|&argument| self.text(argument, span));
            rule.written = format!("{name}({})", texts.collect::<Lowered<Vec<_>>>()?.join(", "));
            rule.name = self.namer.unique(naming::identifier(&rule.written));
        }
        let id = self.add_rule(key, rule, self.depth(arguments.iter().copied()))?;
        self.queue.push_back((id, name, arguments));
        Ok(id)
    }

    fn drafts(&mut self, terms: &'a [syntax::Term]) -> Lowered<Vec<Draft<'a>>> {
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

    fn ends_in_action(&self, term: &syntax::Term) -> bool {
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
    fn extend(&mut self, draft: &mut Draft<'a>, term: &'a syntax::Term, acts: bool) -> Lowered<()> {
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
                    return Ok((
                        self.grammar.tokens[token].level,
                        self.grammar.token_text(token),
                    ));
                }
                Some(&other) => {
                    let argument = self.grammar.symbol_text(other);
                    return Err(Diagnostic::error("`%prec` needs a token")
                        .label(name.span, format!("this is `{argument}` in one instance")));
                }
                None => name.text.clone(),
            },
            Lexeme::Literal(literal) => format!("{:?}", literal.text),
            Lexeme::End(_) => "$".to_owned(),
        };
        Ok((self.names.level(self.grammar, prec), text))
    }

    fn symbol(&mut self, expression: &'a Expression) -> Lowered<Symbol> {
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
            (None, Some(error)) => Some(Symbol::Rule(match self.known.get(&Key::Error) {
                Some(&rule) => rule,
                None => {
                    let rule = self.helper(RuleKind::Error, name.to_owned(), span);
                    let rule = self.add_rule(Key::Error, rule, 0)?;
                    self.add_term(rule, plain(&[error], span))?;
                    rule
                }
            })),
            (_, token) => token,
        })
    }

    fn group(&mut self, drafts: Vec<Draft<'a>>, span: Span) -> Lowered<Symbol> {
        let key = Key::Group(drafts.iter().map(|draft| draft.shape.clone()).collect());
        if let Some(&rule) = self.known.get(&key) {
            return Ok(Symbol::Rule(rule));
        }
        let mut texts = Vec::new();
        for draft in &drafts {
            let mut words = Vec::new();
            for &(label, symbol) in &draft.shape.body {
                let text = self.text(symbol, span)?;
                words.push(label.map_or(String::new(), |label| format!("{label}:")) + &text);
            }
            if words.is_empty() {
                words.push("ε".to_owned());
            }
            words.extend(draft.prec_text.iter().map(|text| format!("%prec {text}")));
            texts.push(words.join(" "));
        }
        let bodies = drafts.iter().flat_map(|draft| &draft.shape.body);
        let depth = self.depth(bodies.map(|&(_, symbol)| symbol));
        let rule = self.helper(RuleKind::Group, format!("({})", texts.join(" | ")), span);
        let rule = self.add_rule(key, rule, depth)?;
        for draft in drafts {
            self.add_term(rule, draft)?;
        }
        Ok(Symbol::Rule(rule))
    }

    fn repeat(&mut self, item: Symbol, repetition: Repetition, span: Span) -> Lowered<Symbol> {
        let key = Key::Repeat(item, repetition);
        if let Some(&rule) = self.known.get(&key) {
            return Ok(Symbol::Rule(rule));
        }
        let (kind, postfix) = match repetition {
            Repetition::Optional => (RuleKind::Optional, "?"),
            Repetition::Star => (RuleKind::Star, "*"),
            Repetition::Plus => (RuleKind::Plus, "+"),
        };
        let written = self.text(item, span)? + postfix;
        let rule = self.helper(kind, written, span);
        let rule = self.add_rule(key, rule, self.depth([item]))?;
        let (one, more) = ([item], [Symbol::Rule(rule), item]);
        let bodies: [&[Symbol]; 2] = match repetition {
            Repetition::Optional => [&[], &one],
            Repetition::Star => [&[], &more],
            Repetition::Plus => [&one, &more],
        };
        for body in bodies {
            self.add_term(rule, plain(body, span))?;
        }
        Ok(Symbol::Rule(rule))
    }
}

fn plain<'a>(body: &[Symbol], span: Span) -> Draft<'a> {
    Draft {
        shape: Shape {
            body: body.iter().map(|&symbol| (None, symbol)).collect(),
            prec: None,
        },
        occurrences: vec![Occurrence { label: None, span }; body.len()],
        prec_text: None,
        span,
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
