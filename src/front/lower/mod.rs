//! Lowers groups, repetitions and rules with parameters to plain rules.
//!
//! Each `?`, `*` and `+` here repeats one symbol, which keeps the inference of values simple.
//! [`crate::grammar::unfold`] afterwards splices the groups into them.

mod helpers;
mod terms;

use std::collections::VecDeque;

use super::marks::Marks;
use super::names::{Meaning, Names};
use crate::front::syntax::{self, Expression, MAX_NESTING, Repetition, Text};
use crate::grammar::limits::{self, MAX_INSTANCES, MAX_RULES, MAX_SYMBOLS, MAX_TERMS, MAX_WRITTEN};
use crate::grammar::naming::{self, Namer};
use crate::grammar::{Grammar, LevelId, Rule, RuleId, RuleKind, Symbol, Term, TermId};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::{HashMap, IdVec};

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
    Group { shapes: Vec<Shape<'a>>, is_tight: bool },
    Repeat { item: Symbol, repetition: Repetition, is_tight: bool },
    Error,
}

pub(super) struct Lowerer<'a, 'g> {
    names: &'g Names<'a>,
    marks: &'g Marks<'a>,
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
    /// Whether that rule is `%tight`.
    is_tight: bool,
    namer: Namer,
    instances: usize,
    symbols: usize,
    written: usize,
}

impl<'a, 'g> Lowerer<'a, 'g> {
    pub(super) fn new(
        names: &'g Names<'a>,
        marks: &'g Marks<'a>,
        grammar: &'g mut Grammar,
        has_labels: bool,
    ) -> Self {
        Self {
            namer: Namer::new(names.meanings.keys().copied()),
            names,
            marks,
            is_tight: false,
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
            self.is_tight = self.grammar.rules[rule].is_tight;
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
        self.is_tight = false;
        let head = self.symbol(head)?;
        self.is_tight = self.is_tight_rule(head);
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

    fn is_tight_rule(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.grammar.rules[rule].is_tight)
    }

    /// Whether a helper with these terms is tight. One that has no gap to close is not, so that
    /// tight and loose rules can share it.
    fn is_tight_helper<B: Iterator<Item = Symbol>>(
        &self,
        mut bodies: impl Iterator<Item = B>,
    ) -> bool {
        let is_helper = |symbol| matches!(symbol, Symbol::Rule(rule) if self.grammar.rules[rule].kind != RuleKind::Named);
        let has_gap = |body: B| match body.filter(|it| !it.is_action()).collect::<Vec<_>>()[..] {
            [] => false,
            [only] => is_helper(only) && self.is_tight_rule(only),
            _ => true,
        };
        self.is_tight && bodies.any(has_gap)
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
            display: None,
            kind,
            is_tight: false,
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
        rule.is_tight = self.marks.tight.contains(name);
        rule.display = self.marks.displays.get(name).map(|display| display.text.clone());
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
}
