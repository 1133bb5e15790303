//! Settles choices by the context-by-lexeme table: cells first, then levels.

use std::cmp::Ordering;

use super::lookahead::{Choice, Lookaheads, Reduction};
use super::paths::{Label, Paths};
use super::superpose::{Automaton, Set, SetId};
use crate::grammar::{
    Associativity, Cell, Context, Grammar, LevelId, Symbol, TokenId, TokenSet, Verdict,
};
use crate::support::diagnostic::Span;
use crate::support::id::{HashMap, HashSet, Id, IdVec, IndexMap};

/// What filled a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ground {
    /// The cell written at this place.
    Cell(Span),
    /// The level of the context, and that of the lexeme.
    Levels(LevelId, LevelId),
    Default,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ruling {
    Settled(Verdict, Ground),
    /// Another context has the lexeme.
    Overruled(Ground),
    /// This many tokens of lookahead decide.
    Lookahead(usize),
    Conflict,
}

/// The context-by-lexeme table. It holds only the cells that can occur.
pub(crate) type Table = IndexMap<(Choice, TokenId), Ruling>;

/// Choices that one token of lookahead and the precedence leave open.
#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub(crate) lexeme: TokenId,
    pub(crate) choices: Vec<Choice>,
    /// How many tokens settle it, once that is known.
    pub(crate) distance: Option<usize>,
}

/// What one set does on each lexeme. A lexeme stands in at most one of the fields.
#[derive(Clone, Debug)]
pub(crate) struct Decisions {
    pub(crate) shifts: TokenSet,
    pub(crate) reductions: Vec<(Choice, TokenSet)>,
    pub(crate) rejects: TokenSet,
    pub(crate) open: Vec<Open>,
}

impl Decisions {
    pub(crate) fn choices(&self, lexeme: TokenId) -> &[Choice] {
        if self.shifts.contains(lexeme) {
            return &[Choice::Shift];
        }
        if let Some((choice, _)) = self.reductions.iter().find(|it| it.1.contains(lexeme)) {
            return std::slice::from_ref(choice);
        }
        let open = self.open.binary_search_by_key(&lexeme, |open| open.lexeme);
        open.map_or(&[], |index| &self.open[index].choices)
    }

    /// Whether the set can ever take this transition.
    pub(crate) fn takes(&self, label: Label) -> bool {
        let fires = |choice: &Choice| matches!(*choice, Choice::Fire(_, fired) if fired == label);
        match label {
            Label::Rule(_) => true,
            Label::Token(token) => self.choices(token).contains(&Choice::Shift),
            Label::Action(..) => {
                self.reductions.iter().any(|(choice, on)| fires(choice) && !on.is_empty())
                    || self.open.iter().any(|open| open.choices.iter().any(fires))
            }
        }
    }
}

pub(crate) struct Settlement {
    /// `None` for a set that precedence has made unreachable.
    pub(crate) decisions: IdVec<SetId, Option<Decisions>>,
    pub(crate) table: Table,
    /// Everything that settled a choice, with the lexeme. The table keeps one ground for a cell.
    pub(crate) grounds: HashSet<(Ground, TokenId)>,
}

impl Settlement {
    pub(crate) fn reachable(&self) -> impl Iterator<Item = (SetId, &Decisions)> {
        self.decisions.entries().filter_map(|(set, decisions)| Some((set, decisions.as_ref()?)))
    }

    pub(crate) fn open(&self) -> impl Iterator<Item = (SetId, &Open)> {
        self.reachable()
            .flat_map(|(set, decisions)| decisions.open.iter().map(move |open| (set, open)))
    }

    pub(crate) fn choices(&self, set: SetId, lexeme: TokenId) -> &[Choice] {
        self.decisions[set].as_ref().map_or(&[], |decisions| decisions.choices(lexeme))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leftovers {
    StayOpen,
    /// As yacc does: shift over reduce, the earlier term over the later.
    TakeDefault,
}

pub(super) fn settle(
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    paths: &Paths,
    grammar: &Grammar,
    leftovers: Leftovers,
) -> Settlement {
    let rules = Rules::new(grammar);
    let (mut table, mut grounds) = (Table::default(), HashSet::default());
    let mut all = IdVec::filled(None, automaton.sets.len());
    let mut work: Vec<_> = automaton.sets.ids().take(paths.starts.len()).collect();
    while let Some(id) = work.pop() {
        if all[id].is_some() {
            continue;
        }
        let set = &automaton.sets[id];
        let reductions = lookaheads.reductions(automaton, paths, id);
        let clashes = clashes(set, &reductions, grammar);
        let mut decisions = Decisions {
            shifts: shifts(set, grammar),
            reductions: reductions.into_iter().map(|it| (it.choice, it.lexemes)).collect(),
            rejects: grammar.token_set(),
            open: Vec::new(),
        };
        for (lexeme, mut choices) in clashes {
            rules.apply(&mut choices, lexeme, leftovers, |choice, ruling| {
                table.entry((choice, lexeme)).or_insert(ruling);
                if let Ruling::Settled(_, ground) = ruling {
                    grounds.insert((ground, lexeme));
                }
            });
            if choices != [Choice::Shift] {
                decisions.shifts.remove(lexeme);
            }
            for (choice, lexemes) in &mut decisions.reductions {
                if choices != [*choice] {
                    lexemes.remove(lexeme);
                }
            }
            match choices.len() {
                0 => _ = decisions.rejects.insert(lexeme),
                1 => {}
                _ => decisions.open.push(Open { lexeme, choices, distance: None }),
            }
        }
        let taken = set
            .transitions
            .iter()
            .filter(|it| all[it.target].is_none() && decisions.takes(it.label));
        work.extend(taken.map(|transition| transition.target));
        all[id] = Some(decisions);
    }
    Settlement { decisions: all, table, grounds }
}

fn shifts(set: &Set, grammar: &Grammar) -> TokenSet {
    let mut shifts = grammar.token_set();
    for transition in &set.transitions {
        if let Label::Token(token) = transition.label {
            shifts.insert(token);
        }
    }
    shifts
}

/// The lexemes on which a set has several choices, in order, each with those choices.
pub(crate) fn clashes(
    set: &Set,
    reductions: &[Reduction],
    grammar: &Grammar,
) -> Vec<(TokenId, Vec<Choice>)> {
    if reductions.is_empty() {
        return Vec::new();
    }
    let shifts = shifts(set, grammar);
    let (mut seen, mut twice) = (shifts.clone(), grammar.token_set());
    for reduction in reductions {
        let mut again = reduction.lexemes.clone();
        again.intersect(&seen);
        twice.absorb(&again);
        seen.absorb(&reduction.lexemes);
    }
    let choices = |lexeme| {
        let shift = shifts.contains(lexeme).then_some(Choice::Shift);
        let others = reductions.iter().filter(|it| it.lexemes.contains(lexeme)).map(|it| it.choice);
        (lexeme, shift.into_iter().chain(others).collect())
    };
    twice.iter().map(choices).collect()
}

/// The grammar's precedence declarations, ready for look-up.
pub(super) struct Rules<'a> {
    grammar: &'a Grammar,
    cells: HashMap<(&'a Context, TokenId), &'a Cell>,
    has_term_cells: bool,
}

impl<'a> Rules<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        Self {
            grammar,
            cells: grammar.cells.iter().map(|cell| ((&cell.context, cell.lexeme), cell)).collect(),
            has_term_cells: grammar
                .cells
                .iter()
                .any(|cell| matches!(cell.context, Context::Term(_))),
        }
    }

    fn cell(&self, choice: Choice, lexeme: TokenId) -> Option<&'a Cell> {
        let find = |context: Context| self.cells.get(&(&context, lexeme)).copied();
        let last = match choice {
            Choice::Shift => return None,
            Choice::Fire(_, label) => Some(label.symbol()),
            Choice::End(term) => {
                if self.has_term_cells
                    && let Some(cell) = find(Context::Term(self.grammar.term_text(term)))
                {
                    return Some(cell);
                }
                self.grammar.terms[term].body.last().copied()
            }
        };
        match last? {
            Symbol::Action(action) => find(Context::Action(action)),
            _ => None,
        }
    }

    fn by_levels(&self, choice: Choice, lexeme: TokenId) -> Option<(Verdict, Ground)> {
        let Choice::End(term) = choice else {
            return None;
        };
        let ours = self.grammar.terms[term].level?;
        let theirs = self.grammar.tokens.get(lexeme.index())?.level?;
        let verdict = match (ours.cmp(&theirs), self.grammar.levels[ours].associativity) {
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Verdict::Reduce,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Verdict::Shift,
            (Ordering::Equal, Associativity::NonAssoc) => Verdict::Reject,
            (Ordering::Equal, Associativity::Unspecified) => return None,
        };
        Some((verdict, Ground::Levels(ours, theirs)))
    }

    /// Whether `choice` gives way to a shift of `lexeme`.
    pub(super) fn always_yields(&self, choice: Choice, lexeme: TokenId) -> bool {
        let by_cell = self.cell(choice, lexeme).map(|cell| cell.verdict);
        let verdict = by_cell.or_else(|| Some(self.by_levels(choice, lexeme)?.0));
        verdict.map_or(self.grammar.default_shift.is_some(), |verdict| verdict == Verdict::Shift)
    }

    /// Removes the choices that lose. None is left where the lexeme is rejected.
    fn apply(
        &self,
        choices: &mut Vec<Choice>,
        lexeme: TokenId,
        leftovers: Leftovers,
        mut record: impl FnMut(Choice, Ruling),
    ) {
        let cells: Vec<_> =
            choices.iter().filter_map(|&it| Some((it, self.cell(it, lexeme)?))).collect();
        let can_shift = choices[0] == Choice::Shift;
        // Of several `%reduce` cells the one written first wins, and within it the earlier term.
        let winner = (cells.iter().copied())
            .filter(|it| it.1.verdict == Verdict::Reduce)
            .min_by_key(|it| it.1.span);
        for &(choice, cell) in &cells {
            let counts = match cell.verdict {
                Verdict::Shift => can_shift,
                Verdict::Reduce => winner.is_some_and(|it| it.0 == choice),
                Verdict::Reject | Verdict::Fork => true,
            };
            if counts {
                record(choice, Ruling::Settled(cell.verdict, Ground::Cell(cell.span)));
            }
        }
        let with = |verdict| cells.iter().filter(move |it| it.1.verdict == verdict).map(|it| it.0);
        if with(Verdict::Reject).next().is_some() {
            return choices.clear();
        }
        if let Some((winner, cell)) = winner {
            for &choice in &choices[usize::from(can_shift)..] {
                record(choice, Ruling::Overruled(Ground::Cell(cell.span)));
            }
            *choices = vec![winner];
        } else if can_shift {
            choices.retain(|choice| !with(Verdict::Shift).any(|loser| loser == *choice));
        }
        // As in Bison, each term in turn meets the shift for as long as the shift stands.
        let mut next = 1;
        while choices[0] == Choice::Shift && next < choices.len() {
            let Some((verdict, ground)) = self.by_levels(choices[next], lexeme) else {
                next += 1;
                continue;
            };
            record(choices[next], Ruling::Settled(verdict, ground));
            match verdict {
                Verdict::Shift => _ = choices.remove(next),
                Verdict::Reduce => _ = choices.remove(0),
                Verdict::Reject => return choices.clear(),
                Verdict::Fork => next += 1,
            }
        }
        if leftovers == Leftovers::TakeDefault && choices.len() > 1 {
            let loser = if choices[0] == Choice::Shift {
                Ruling::Settled(Verdict::Shift, Ground::Default)
            } else {
                record(choices[0], Ruling::Settled(Verdict::Reduce, Ground::Default));
                Ruling::Overruled(Ground::Default)
            };
            choices.drain(1..).for_each(|choice| record(choice, loser));
        }
    }
}
