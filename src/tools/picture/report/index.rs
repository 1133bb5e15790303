//! What belongs to what, so that the sections can link to each other.

use super::html::{Anchor, ContextId, WrittenId};
use crate::analysis::conflict::{self, CellView};
use crate::analysis::determinise::Analysis;
use crate::front::syntax;
use crate::grammar::{Grammar, RuleId, RuleKind, TermId};
use crate::machine::print::{MachinePrinter, Row};
use crate::machine::{Event, FrameId, Machine, StateId};
use crate::quantum::{Printer, Variable};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashMap, HashSet, IdVec, IndexMap, IndexSet};

/// A grammar, as far as it compiles.
pub(crate) struct Report<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    pub(crate) file: &'a syntax::File,
    /// That of the analysis, if there is one.
    pub(crate) grammar: &'a Grammar,
    pub(crate) analysis: Option<&'a Analysis>,
    pub(crate) machine: Option<&'a Machine>,
    pub(crate) diagnostics: &'a [Diagnostic],
    /// The diagnostics as text.
    pub(crate) messages: &'a str,
}

/// A rule as the user wrote it.
pub(super) struct Written<'a> {
    pub(super) name: &'a str,
    pub(super) definitions: Vec<&'a syntax::Rule>,
    /// The rule itself or its instances, and the helpers for its groups and repetitions.
    pub(super) rules: Vec<RuleId>,
}

pub(super) struct Context {
    pub(super) name: String,
    pub(super) term: String,
    pub(super) rule: Option<RuleId>,
    pub(super) cells: Vec<CellView>,
    /// The states that end its term.
    pub(super) states: IndexSet<StateId>,
}

/// A state that has a table of its own.
pub(super) struct Shown {
    pub(super) rule: Option<RuleId>,
    pub(super) rows: Vec<Row>,
    pub(super) contexts: IndexSet<ContextId>,
}

#[derive(Clone, Default)]
pub(super) struct Relatives {
    pub(super) written: Option<WrittenId>,
    pub(super) contexts: Vec<ContextId>,
    pub(super) states: Vec<StateId>,
}

pub(super) struct Index<'a> {
    pub(super) report: &'a Report<'a>,
    pub(super) grammar: &'a Grammar,
    pub(super) printer: Printer<'a>,
    pub(super) machine: Option<MachinePrinter<'a>>,
    pub(super) written: IdVec<WrittenId, Written<'a>>,
    pub(super) names: HashMap<&'a str, WrittenId>,
    /// The actions that `%actions` declares, which a term names without `@`.
    pub(super) actions: HashSet<&'a str>,
    pub(super) rules: IdVec<RuleId, Relatives>,
    pub(super) contexts: IdVec<ContextId, Context>,
    pub(super) states: IndexMap<StateId, Shown>,
}

impl<'a> Index<'a> {
    pub(super) fn new(report: &'a Report<'a>) -> Self {
        let grammar = report.grammar;
        let actions = report.file.items.iter().flat_map(|item| match item {
            syntax::Item::Actions(actions) => &actions[..],
            _ => &[],
        });
        let mut index = Self {
            report,
            grammar,
            printer: Printer::new(grammar),
            machine: (report.machine.zip(report.analysis))
                .map(|(machine, analysis)| MachinePrinter::new(machine, analysis)),
            written: IdVec::new(),
            names: HashMap::default(),
            actions: actions.map(|action| action.text.as_str()).collect(),
            rules: IdVec::filled(Relatives::default(), grammar.rules.len()),
            contexts: IdVec::new(),
            states: IndexMap::default(),
        };
        index.add_rules();
        index.add_contexts();
        index.add_states();
        index
    }

    fn add_rules(&mut self) {
        let mut starts = Vec::new();
        for definition in self.report.file.rules() {
            let name = definition.name.text.as_str();
            let id = *self.names.entry(name).or_insert_with(|| {
                self.written.push(Written { name, definitions: Vec::new(), rules: Vec::new() })
            });
            self.written[id].definitions.push(definition);
            starts.push((definition.name.span.start, id));
        }
        for (id, rule) in self.grammar.rules.entries() {
            if rule.terms.is_empty() {
                continue;
            }
            let head = (rule.written.split('(').next()).filter(|_| rule.kind == RuleKind::Named);
            let before = starts.partition_point(|&(start, _)| start <= rule.span.start);
            let owner = (head.and_then(|head| self.names.get(head).copied()))
                .or_else(|| Some(starts[before.checked_sub(1)?].1));
            self.rules[id].written = owner;
            if let Some(owner) = owner {
                self.written[owner].rules.push(id);
            }
        }
    }

    fn add_contexts(&mut self) {
        let rules = self.grammar.rules.entries().rev();
        let heads: HashMap<_, _> = (rules.filter(|(_, rule)| !rule.terms.is_empty()))
            .map(|(id, rule)| (rule.written.as_str(), id))
            .collect();
        let mut rows: IndexMap<_, Vec<_>> = IndexMap::default();
        for cell in self.report.analysis.into_iter().flat_map(conflict::cells) {
            let key = (cell.context.clone(), cell.term.clone());
            rows.entry(key).or_default().push(cell);
        }
        for ((name, term), cells) in rows {
            // A literal in the head may hold an arrow too.
            let rule = (term.match_indices(" ->")).find_map(|(end, _)| heads.get(&term[..end]));
            let id = self.contexts.push(Context {
                name,
                rule: rule.copied(),
                term,
                cells,
                states: IndexSet::default(),
            });
            if let Some(&rule) = rule {
                self.rules[rule].contexts.push(id);
            }
        }
    }

    fn add_states(&mut self) {
        let (Some(printer), Some(analysis)) = (&self.machine, self.report.analysis) else {
            return;
        };
        let machine = printer.machine;
        for state in printer.shown() {
            let rule = machine.states[state].origin.rule(analysis);
            if let Some(rule) = rule {
                self.rules[rule].states.push(state);
            }
            let (rows, contexts) = (printer.rows(state), IndexSet::default());
            let shown = Shown { rule, rows, contexts };
            self.states.insert(state, shown);
        }
        let contexts: HashMap<_, _> =
            (self.contexts.entries()).map(|(id, context)| (context.term.clone(), id)).collect();
        let context_of: IdVec<TermId, _> = (self.grammar.terms.ids())
            .map(|term| contexts.get(&self.grammar.term_text(term)).copied())
            .collect();
        let callers = machine.callers();
        // A folded state has one caller, which comes before it.
        let mut hosts: IdVec<StateId, StateId> = IdVec::new();
        for (id, state) in machine.states.entries() {
            let host = match self.states.contains_key(&id) {
                true => id,
                false => hosts[callers[id][0]],
            };
            hosts.push(host);
            for event in (state.moves()).flat_map(|taken| &machine.effects[taken.effect].events) {
                if let Event::Close(term) = *event
                    && let Some(context) = context_of[term]
                {
                    self.states[&host].contexts.insert(context);
                    self.contexts[context].states.insert(host);
                }
            }
        }
    }

    pub(super) fn written_link(&self, rule: WrittenId) -> String {
        Anchor::Rule(rule).link(self.written[rule].name)
    }

    /// A link to the diagram that a rule is drawn in.
    pub(super) fn diagram_link(&self, rule: RuleId) -> Option<String> {
        Some(self.written_link(self.rules[rule].written?))
    }

    pub(super) fn variable_link(&self, variable: Variable) -> String {
        let (Variable::Start(rule) | Variable::Rule(rule) | Variable::Finish(rule)) = variable;
        Anchor::Equations(rule).link(self.printer.name(variable))
    }

    pub(super) fn context_link(&self, context: ContextId) -> String {
        Anchor::Context(context).link(self.contexts[context].title())
    }

    pub(super) fn state_link(&self, state: StateId) -> String {
        let name = self.machine.as_ref().map(|it| it.names[state].as_str());
        Anchor::State(state).link(name.unwrap_or_default())
    }
}

pub(super) fn frame_link(frame: FrameId) -> String {
    Anchor::Frame(frame).link(&format!("<{frame}|"))
}

impl Context {
    /// Its action, or else its term.
    pub(super) fn title(&self) -> &str {
        match self.name.is_empty() {
            true => &self.term,
            false => &self.name,
        }
    }

    pub(super) fn has_conflict(&self) -> bool {
        self.cells.iter().any(|cell| cell.is_conflict)
    }
}
