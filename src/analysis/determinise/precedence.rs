//! Applies the grammar's cells and levels to every set that can be reached.
//!
//! A set has a *clash* on a lexeme where more than one choice can go on with it. Each clash goes to
//! `resolve`. Invariant: afterwards each lexeme of a set is shifted, ends one term, is rejected or
//! is *open*, and only the transitions that are still taken lead on.
//!
//! After `e + e` with `%left "+"`, the lexeme `+` leaves the shifts and stays with the term's end.

use super::lookahead::{Choice, Lookaheads, Reduction};
use super::paths::{Label, Paths};
use super::resolve::{Claim, Leftovers, Resolution, resolve};
pub(crate) use super::resolve::{Ground, Ruling};
use super::superpose::{Automaton, Set, SetId};
use crate::grammar::{Cell, Context, Grammar, Symbol, TokenId, TokenSet, Verdict};
use crate::support::id::{HashMap, HashSet, IdSet, IdVec, IndexMap};

/// The context-by-lexeme table. It holds only the cells that can occur.
pub(crate) type Table = IndexMap<(Choice, TokenId), Ruling>;

/// Choices that one token of lookahead and the precedence leave open.
#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub(crate) lexeme: TokenId,
    pub(crate) choices: Vec<Choice>,
    /// How many tokens settle it, once that is known.
    pub(crate) distance: Option<usize>,
    /// Whether the parser follows all the choices side by side.
    pub(crate) is_fork: bool,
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

    /// Leaves `lexeme` to the choices that its clash has left.
    fn narrow(&mut self, lexeme: TokenId, Resolution { choices, is_fork }: Resolution<Choice>) {
        if choices != [Choice::Shift] {
            self.shifts.remove(lexeme);
        }
        for (choice, lexemes) in &mut self.reductions {
            if choices != [*choice] {
                lexemes.remove(lexeme);
            }
        }
        match choices.len() {
            0 => _ = self.rejects.insert(lexeme),
            1 => {}
            _ => self.open.push(Open { lexeme, choices, distance: None, is_fork }),
        }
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
    pub(super) leftovers: Leftovers,
    /// What settled a choice, with the lexeme: every cell that did, and one use of each level.
    pub(crate) grounds: HashSet<(Ground, TokenId)>,
}

impl Settlement {
    pub(crate) fn reachable(&self) -> impl Iterator<Item = (SetId, &Decisions)> {
        self.decisions.entries().filter_map(|(set, decisions)| Some((set, decisions.as_ref()?)))
    }

    /// The open choices that do not fork.
    pub(crate) fn open(&self) -> impl Iterator<Item = (SetId, &Open)> {
        self.undecided().filter(|(_, open)| !open.is_fork)
    }

    pub(crate) fn forks(&self) -> impl Iterator<Item = (SetId, &Open)> {
        self.undecided().filter(|(_, open)| open.is_fork)
    }

    fn undecided(&self) -> impl Iterator<Item = (SetId, &Open)> {
        self.reachable()
            .flat_map(|(set, decisions)| decisions.open.iter().map(move |open| (set, open)))
    }

    pub(crate) fn choices(&self, set: SetId, lexeme: TokenId) -> &[Choice] {
        self.decisions[set].as_ref().map_or(&[], |decisions| decisions.choices(lexeme))
    }
}

/// `record` hears of each ruling on a cell. Of two for one cell, the first counts.
pub(super) fn settle(
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    paths: &Paths,
    grammar: &Grammar,
    leftovers: Leftovers,
    mut record: impl FnMut(Choice, TokenId, Ruling),
) -> Settlement {
    let rules = Rules::new(grammar);
    let mut grounds = HashSet::default();
    let mut used_levels = IdSet::new(grammar.levels.len());
    let mut is_news = |ground| match ground {
        Ground::Levels(ours, theirs) => used_levels.insert(ours) | used_levels.insert(theirs),
        Ground::Cell(_) | Ground::Default => true,
    };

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

        for (lexeme, choices) in clashes {
            let resolution = rules.resolve(&choices, lexeme, leftovers, |choice, ruling| {
                record(choice, lexeme, ruling);
                if let Ruling::Settled(_, ground) = ruling
                    && is_news(ground)
                {
                    grounds.insert((ground, lexeme));
                }
            });
            decisions.narrow(lexeme, resolution);
        }

        let taken = set
            .transitions
            .iter()
            .filter(|it| all[it.target].is_none() && decisions.takes(it.label));
        work.extend(taken.map(|transition| transition.target));
        all[id] = Some(decisions);
    }
    Settlement { decisions: all, leftovers, grounds }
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

    fn claim(&self, choice: Choice, lexeme: TokenId) -> Claim<Choice> {
        let level = match choice {
            Choice::End(term) => self.grammar.terms[term].level,
            Choice::Shift | Choice::Fire(..) => None,
        };
        let cell = self.cell(choice, lexeme).map(|cell| (cell.verdict, cell.span));
        Claim { choice, is_shift: choice == Choice::Shift, cell, level }
    }

    /// Whether `choice` gives way to a shift of `lexeme`.
    pub(super) fn always_yields(&self, choice: Choice, lexeme: TokenId) -> bool {
        let claim = self.claim(choice, lexeme);
        let by_cell = claim.cell.map(|cell| cell.0);
        let verdict = by_cell.or_else(|| Some(claim.by_levels(self.grammar, lexeme)?.0));
        verdict.map_or(self.grammar.default_shift.is_some(), |verdict| verdict == Verdict::Shift)
    }

    /// Whether the grammar lets all of `choices` go on side by side.
    pub(super) fn may_fork_all(&self, choices: &[Choice], lexeme: TokenId) -> bool {
        let left = self.resolve(choices, lexeme, Leftovers::StayOpen, |_, _| {});
        left.choices == choices && (left.is_fork || self.grammar.default_fork.is_some())
    }

    fn resolve(
        &self,
        choices: &[Choice],
        lexeme: TokenId,
        leftovers: Leftovers,
        record: impl FnMut(Choice, Ruling),
    ) -> Resolution<Choice> {
        let claims = choices.iter().map(|&choice| self.claim(choice, lexeme)).collect();
        resolve(self.grammar, lexeme, claims, leftovers, record)
    }
}
