//! The determiniser: runs the paths of the quantum grammar in superposition, and settles every
//! choice among them.
//!
//! | File | Step |
//! |---|---|
//! | `paths` | The equations as a graph |
//! | `superpose` | The sets of paths that are alive together |
//! | `lookahead` | The lexemes that can follow each path |
//! | `precedence`, `resolve` | Cells and levels |
//! | `retry`, `wait` | Rewriting the grammar to put a choice off, and starting again |
//! | `split` | Splitting sets to the strength of canonical LR(1) |
//! | `deeper` | Two or three tokens of lookahead |
//! | `gap` | Where `%tight` forbids skipping |
//!
//! What is still open after all that is a fork if the grammar allows it, and else a conflict.

pub(crate) mod deeper;
pub(crate) mod gap;
pub(crate) mod lookahead;
pub(crate) mod paths;
pub(crate) mod precedence;
pub(crate) mod resolve;
mod retry;
mod split;
pub(crate) mod superpose;
#[cfg(test)]
mod tests;
mod wait;

use deeper::{Finding, Search};
use lookahead::{Choice, Lookaheads};
use paths::Paths;
use precedence::{Open, Settlement, Table, settle};
use resolve::{Ground, Leftovers, Ruling};
pub(crate) use retry::determinise;
use superpose::{Automaton, SetId, TooLarge, superpose};

use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, RuleId, TokenId, Verdict};
use crate::quantum::{System, quantise};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashSet, IndexMap};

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

/// What more lookahead makes of the open choices.
#[derive(Default)]
struct Findings {
    /// A set, a lexeme, and how many tokens decide there.
    distances: Vec<(SetId, TokenId, usize)>,
    conflicts: Vec<(SetId, Open)>,
    /// Those on which the search ran out of steps.
    undecided: Vec<(SetId, Open)>,
}

impl Analysis {
    /// With sets merged as in LALR, and only cells and levels applied.
    fn new(grammar: Grammar) -> Result<Self, Diagnostic> {
        let sets = Sets::new(&grammar);
        let quantum = quantise(&grammar);
        let paths = Paths::new(&quantum, &grammar, &sets);
        let automaton = superpose(&paths, &grammar).map_err(|it| refuse(&it, &paths, &grammar))?;
        let lookaheads = Lookaheads::new(&automaton, &paths, &grammar);
        let settlement =
            settle(&automaton, &lookaheads, &paths, &grammar, Leftovers::StayOpen, |_, _, _| {});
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

    /// Splits the sets, then applies `%default shift`, or more lookahead and `%default fork`.
    fn finish(mut self) -> Result<Self, Diagnostic> {
        let leftovers = Leftovers::of(&self.grammar);

        // Splitting cannot mend a true conflict, and would only repeat it.
        let mut findings = None;
        if leftovers == Leftovers::StayOpen && self.grammar.default_fork.is_none() {
            let found = self.look_deeper();
            if !found.conflicts.is_empty() {
                return Ok(self.conclude(found));
            }
            findings = Some(found).filter(|found| found.undecided.is_empty());
        }

        let split = split::split(&self).map_err(|it| refuse(&it, &self.paths, &self.grammar))?;
        let is_stale = split.is_some() || leftovers == Leftovers::TakeDefault;
        if let Some(automaton) = split {
            self.lookaheads = Lookaheads::new(&automaton, &self.paths, &self.grammar);
            self.automaton = automaton;
        }
        if is_stale {
            self.settlement = self.settle(leftovers, |_, _, _| {});
        }

        let findings = findings.filter(|_| !is_stale).unwrap_or_else(|| self.look_deeper());
        Ok(self.conclude(findings))
    }

    fn settle(
        &self,
        leftovers: Leftovers,
        record: impl FnMut(Choice, TokenId, Ruling),
    ) -> Settlement {
        settle(&self.automaton, &self.lookaheads, &self.paths, &self.grammar, leftovers, record)
    }

    /// The context-by-lexeme table. It is worked out again on demand: n levels make n² cells, and
    /// the machine needs none of them.
    pub(crate) fn table(&self) -> Table {
        let mut table = Table::default();
        self.settle(self.settlement.leftovers, |choice, lexeme, ruling| {
            table.entry((choice, lexeme)).or_insert(ruling);
        });

        for (_, open) in self.settlement.open() {
            if let Some(distance @ 2..) = open.distance {
                record(&mut table, open, Ruling::Lookahead(distance));
            }
        }
        for (_, open) in self.settlement.forks() {
            let by_default = Ruling::Settled(Verdict::Fork, Ground::Default);
            for &choice in open.choices.iter().filter(|&&choice| choice != Choice::Shift) {
                let cell = table.entry((choice, open.lexeme)).or_insert(by_default);
                if !matches!(cell, Ruling::Settled(Verdict::Fork, _)) {
                    *cell = by_default;
                }
            }
        }
        for (_, open) in &self.conflicts {
            record(&mut table, open, Ruling::Conflict);
        }
        table
    }

    /// Tries the open choices with more lookahead. One that fails stands for all that are like it.
    fn look_deeper(&self) -> Findings {
        let mut findings = Findings::default();
        if self.settlement.open().next().is_none() {
            return findings;
        }
        let mut search = Search::new(self);
        let mut failed = HashSet::default();
        for (set, open) in self.settlement.open() {
            let cause = (open.lexeme, &open.choices);
            if failed.contains(&cause) {
                continue;
            }
            let list = match search.examine(set, open) {
                Finding::Distance(distance) => {
                    findings.distances.push((set, open.lexeme, distance));
                    continue;
                }
                Finding::Conflict => &mut findings.conflicts,
                Finding::OutOfBudget => &mut findings.undecided,
            };
            list.push((set, open.clone()));
            failed.insert(cause);
        }
        findings
    }

    /// Makes each open choice a trial, a fork or a conflict.
    fn conclude(mut self, findings: Findings) -> Self {
        let Findings { distances, conflicts, undecided } = findings;
        let decisions = &mut self.settlement.decisions;
        for (set, lexeme, distance) in distances {
            let mut opens = decisions[set].iter_mut().flat_map(|it| &mut it.open);
            if let Some(open) = opens.find(|open| open.lexeme == lexeme) {
                open.distance = Some(distance);
            }
        }

        if self.grammar.default_fork.is_some() {
            let opens = decisions.iter_mut().flatten().flat_map(|it| &mut it.open);
            for open in opens.filter(|open| open.distance.is_none() && !open.is_fork) {
                open.is_fork = true;
            }
        } else {
            self.proven = conflicts.len();
            self.conflicts = [conflicts, undecided].concat();
        }
        self
    }
}

/// Enters a ruling for each context of `open`. Of two distances the table keeps the longer.
fn record(table: &mut Table, open: &Open, ruling: Ruling) {
    for &choice in open.choices.iter().filter(|&&choice| choice != Choice::Shift) {
        let cell = table.entry((choice, open.lexeme)).or_insert(ruling);
        match (*cell, ruling) {
            (Ruling::Lookahead(old), Ruling::Lookahead(new)) if old > new => {}
            _ => *cell = ruling,
        }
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
