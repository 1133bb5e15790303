//! The determiniser: runs the paths of the quantum grammar in superposition, and settles every
//! choice among them.

pub(crate) mod deeper;
pub(crate) mod lookahead;
pub(crate) mod paths;
pub(crate) mod precedence;
mod split;
pub(crate) mod superpose;
mod wait;

use std::ops::RangeInclusive;

use deeper::{Finding, Search};
use lookahead::{Choice, Lookaheads};
use paths::{Label, Paths};
use precedence::{Decisions, Leftovers, Open, Ruling, Settlement, settle};
use superpose::{Automaton, SetId, TooLarge, superpose};
use wait::{Reach, Waiting};

use crate::grammar::sets::Sets;
use crate::grammar::{self, Grammar, RuleId, RuleKind, TermId};
use crate::quantum::{System, quantise};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashSet, IndexMap, IndexSet};

/// How often a grammar is rewritten to put a choice off.
const MAX_ROUNDS: usize = 64;
/// How much machine those rounds may build in all: a hundred times the first, within these bounds.
/// Where a grammar is ambiguous no rewriting helps, and each round can be larger than the last.
const REWRITING_WORK: RangeInclusive<usize> = 50_000..=8_000_000;

pub(crate) struct Analysis {
    /// The grammar, with whatever groups were inlined and actions moved to put a choice off.
    pub(crate) grammar: Grammar,
    pub(crate) sets: Sets,
    pub(crate) quantum: System,
    pub(crate) paths: Paths,
    pub(crate) automaton: Automaton,
    pub(crate) lookaheads: Lookaheads,
    pub(crate) settlement: Settlement,
    /// What nothing settles: one set for each lexeme and list of choices.
    pub(crate) conflicts: Vec<(SetId, Open)>,
    /// How many of the conflicts, from the first, are known to outlast more lookahead. The search
    /// ran out of steps on the others.
    pub(crate) proven: usize,
}

/// Fails only on a size limit. The grammar has no cycle and no hidden left recursion.
pub(crate) fn determinise(grammar: Grammar) -> Result<Analysis, Diagnostic> {
    let mut waiting = Waiting::new(Reach::CalledRules, &grammar);
    let attempt = put_off(grammar.clone(), &mut waiting).and_then(|analysis| {
        // `%default shift` must not choose between a rule and its own copy.
        let is_stuck = analysis.grammar.default_shift.is_some()
            && analysis.settlement.open().any(|(_, open)| involves_copy(&analysis, open, &waiting));
        Ok((is_stuck, analysis.finish()?))
    });
    let has_failed = match &attempt {
        Ok((is_stuck, analysis)) => {
            *is_stuck
                || analysis.conflicts.iter().any(|it| involves_copy(analysis, &it.1, &waiting))
        }
        Err(_) => true,
    };
    if has_failed && waiting.has_copies() {
        let mut waiting = Waiting::new(Reach::OwnTerm, &grammar);
        return put_off(grammar, &mut waiting)?.finish();
    }
    Ok(attempt?.1)
}

/// Whether a choice is between different copies of rules, or about an action in a copy.
fn involves_copy(analysis: &Analysis, open: &Open, waiting: &Waiting) -> bool {
    let rule = |choice: &Choice| Some(analysis.grammar.terms[choice.term()?].rule);
    open.choices.iter().filter_map(rule).any(|rule| waiting.is_copy(rule))
}

/// Rewrites the grammar for as long as that can put an open choice off.
fn put_off(grammar: Grammar, waiting: &mut Waiting) -> Result<Analysis, Diagnostic> {
    let mut analysis = Analysis::new(grammar)?;
    let allowance = (100 * analysis.size()).clamp(*REWRITING_WORK.start(), *REWRITING_WORK.end());
    let mut work = 0;
    for round in 0..MAX_ROUNDS {
        work += analysis.size();
        if work > allowance {
            break;
        }
        // A long wait lengthens the stride, so that it fits the rounds.
        let stride = 1 << (round / 8);
        let rewritten = grammar::unfold(&analysis.grammar, &analysis.early_helpers())
            .or_else(|| waiting.postpone(&analysis.grammar, &analysis.early_actions(), stride));
        match rewritten.map(Analysis::new) {
            Some(Ok(next)) => analysis = next,
            _ => break,
        }
    }
    Ok(analysis)
}

impl Analysis {
    /// With sets merged as in LALR, and only cells and levels applied.
    fn new(grammar: Grammar) -> Result<Self, Diagnostic> {
        let sets = Sets::new(&grammar);
        let quantum = quantise(&grammar);
        let paths = Paths::new(&quantum, &grammar, &sets);
        let automaton = superpose(&paths, &grammar).map_err(|it| refuse(&it, &paths, &grammar))?;
        let lookaheads = Lookaheads::new(&automaton, &paths, &grammar);
        let settlement = settle(&automaton, &lookaheads, &paths, &grammar, Leftovers::StayOpen);
        let conflicts = Vec::new();
        Ok(Self {
            grammar,
            sets,
            quantum,
            paths,
            automaton,
            lookaheads,
            settlement,
            conflicts,
            proven: 0,
        })
    }

    /// A measure of the work that it took to build the sets.
    fn size(&self) -> usize {
        let sets = self.automaton.sets.iter();
        sets.map(|set| set.kernel.len() + set.transitions.len() + 16).sum()
    }

    fn open_choices(&self) -> impl Iterator<Item = (SetId, Choice)> {
        self.settlement
            .open()
            .flat_map(|(set, open)| open.choices.iter().map(move |&choice| (set, choice)))
    }

    /// The groups, options and repetitions that must end before the lookahead can tell.
    fn early_helpers(&self) -> Vec<RuleId> {
        let helper = |(_, choice)| {
            let Choice::End(term) = choice else {
                return None;
            };
            let term = &self.grammar.terms[term];
            match self.grammar.rules[term.rule].kind {
                RuleKind::Group | RuleKind::Optional => Some(term.rule),
                RuleKind::Star if term.body.is_empty() => Some(term.rule),
                _ => None,
            }
        };
        self.open_choices().filter_map(helper).collect::<IndexSet<_>>().into_iter().collect()
    }

    /// The mid-term actions that must be output before the lookahead can tell.
    fn early_actions(&self) -> Vec<(TermId, usize)> {
        let fired = |(set, choice)| match choice {
            Choice::Fire(_, label) => Some((set, label)),
            _ => None,
        };
        let fired: IndexSet<(SetId, Label)> = self.open_choices().filter_map(fired).collect();
        let targets =
            fired.into_iter().filter_map(|(set, label)| self.automaton.sets[set].on(label));
        let items = targets.flat_map(|transition| &self.automaton.sets[transition.target].kernel);
        let places = items.map(|item| &self.paths.places[item.position]);
        let sites: IndexSet<_> =
            places.filter_map(|place| Some((place.term?, place.read - 1))).collect();
        sites.into_iter().collect()
    }

    /// Splits the sets, then applies `%default shift` or more lookahead.
    fn finish(mut self) -> Result<Self, Diagnostic> {
        let leftovers = match self.grammar.default_shift {
            Some(_) => Leftovers::TakeDefault,
            None => Leftovers::StayOpen,
        };
        // Splitting cannot mend a true conflict, and would only repeat it.
        let mut is_examined = false;
        if leftovers == Leftovers::StayOpen {
            is_examined = self.look_deeper(false);
            if !self.conflicts.is_empty() {
                return Ok(self);
            }
        }
        let split = split::split(&self).map_err(|it| refuse(&it, &self.paths, &self.grammar))?;
        if let Some(automaton) = split {
            self.lookaheads = Lookaheads::new(&automaton, &self.paths, &self.grammar);
            self.automaton = automaton;
            is_examined = false;
        }
        if !is_examined {
            self.settlement =
                settle(&self.automaton, &self.lookaheads, &self.paths, &self.grammar, leftovers);
            self.look_deeper(true);
        }
        Ok(self)
    }

    /// Tries every open choice with more lookahead. Returns whether the search covered them all.
    fn look_deeper(&mut self, is_last_try: bool) -> bool {
        if self.settlement.open().next().is_none() {
            return true;
        }
        let mut search = Search::new(self);
        let (mut distances, mut conflicts) = (Vec::new(), Vec::new());
        let mut known = HashSet::default();
        let mut undecided = Vec::new();
        for (set, open) in self.settlement.open() {
            let cause = (open.lexeme, &open.choices);
            if known.contains(&cause) {
                continue;
            }
            match search.examine(set, open) {
                Finding::Distance(distance) => distances.push((set, open.lexeme, distance)),
                Finding::Conflict => {
                    known.insert(cause);
                    conflicts.push((set, open.clone()));
                }
                Finding::OutOfBudget => {
                    known.insert(cause);
                    undecided.push((set, open.clone()));
                }
            }
        }
        let (is_complete, proven) = (undecided.is_empty(), conflicts.len());
        if is_last_try || !conflicts.is_empty() {
            conflicts.append(&mut undecided);
        }
        let Settlement { decisions, table, .. } = &mut self.settlement;
        let mut record = |open: &Open, ruling| {
            for &choice in open.choices.iter().filter(|&&choice| choice != Choice::Shift) {
                let cell = table.entry((choice, open.lexeme)).or_insert(ruling);
                match (*cell, ruling) {
                    (Ruling::Lookahead(old), Ruling::Lookahead(new)) if old > new => {}
                    _ => *cell = ruling,
                }
            }
        };
        for (set, lexeme, distance) in distances {
            if let Some(Decisions { open, .. }) = &mut decisions[set]
                && let Ok(index) = open.binary_search_by_key(&lexeme, |open| open.lexeme)
            {
                let open = &mut open[index];
                open.distance = Some(distance);
                if distance > 1 {
                    record(open, Ruling::Lookahead(distance));
                }
            }
        }
        conflicts.iter().for_each(|(_, open)| record(open, Ruling::Conflict));
        (self.conflicts, self.proven) = (conflicts, proven);
        is_complete
    }
}

fn refuse(TooLarge(positions): &TooLarge, paths: &Paths, grammar: &Grammar) -> Diagnostic {
    let mut counts: IndexMap<RuleId, usize> = IndexMap::default();
    for term in positions.iter().filter_map(|&position| paths.places[position].term) {
        *counts.entry(grammar.terms[term].rule).or_default() += 1;
    }
    counts.sort_by_key(|_, &count| std::cmp::Reverse(count));
    let worst = || counts.iter().take(5).map(|(&rule, &count)| (&grammar.rules[rule], count));
    let names: Vec<_> = worst().map(|(rule, _)| format!("`{}`", rule.written)).collect();
    let message = format!("the machine is too large, mostly because of {}", names.join(", "));
    let diagnostic = worst().fold(Diagnostic::error(message), |diagnostic, (rule, count)| {
        diagnostic.label(
            rule.span,
            format!("`{}` is under way {count} times among the states", rule.written),
        )
    });
    diagnostic
        .note(format!("the limit is {} states, with {} items in all", superpose::MAX_SETS, superpose::MAX_ENTRIES))
        .note("states multiply where many rules can be under way at once; let such rules start differently")
}
