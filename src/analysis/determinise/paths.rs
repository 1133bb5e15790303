//! The quantum grammar read as a graph: from each position, the ways to go on.
//!
//! A call `<m| N` and the `|m>` that resumes it in `NF` become one edge, labelled `N`. Invariant: the
//! positions of one rule form a tree, so each has one parent and one count of labels behind it.
//!
//! `E = "(" <1| E` with `EF = |1> ")" EF` is the chain of edges `"("`, `E`, `")"`.

use crate::grammar::sets::Sets;
use crate::grammar::{ActionId, Grammar, RuleId, Symbol, TermId, TokenId, TokenSet};
use crate::quantum::{Bracket, Factor, Position, System, Variable};
use crate::support::id::{HashMap, Id, IdVec};

/// What takes a path from one position to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Label {
    /// A token, or the end of the input after `|0>`.
    Token(TokenId),
    /// `<m| N`, resumed by the `|m>` in `NF`; or an unbracketed term of `NF`.
    Rule(RuleId),
    /// An action in mid-term. One that is handed values belongs to the position it leads to.
    Action(ActionId, Option<Position>),
}

impl Label {
    pub(crate) fn symbol(self) -> Symbol {
        match self {
            Self::Token(token) => Symbol::Token(token),
            Self::Rule(rule) => Symbol::Rule(rule),
            Self::Action(action, _) => Symbol::Action(action),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(crate) edges: Vec<(Label, Position)>,
    /// The terms that can end here.
    pub(crate) ends: Vec<TermId>,
    /// The position one label back; `None` at the start of an equation.
    pub(crate) parent: Option<Position>,
    /// The first term that passes through here; `None` in `start`.
    pub(crate) term: Option<TermId>,
    /// How many labels of the term lie behind.
    pub(crate) read: usize,
    /// FIRST of what lies ahead in the term, and whether that can be empty.
    pub(crate) first: TokenSet,
    pub(crate) nullable: bool,
}

pub(crate) struct Paths {
    pub(crate) places: IdVec<Position, Place>,
    /// Where each rule's equation starts.
    pub(crate) roots: IdVec<RuleId, Option<Position>>,
    pub(crate) starts: Vec<Position>,
}

impl Paths {
    pub(crate) fn new(system: &System, grammar: &Grammar, sets: &Sets) -> Self {
        let blank = Place {
            edges: Vec::new(),
            ends: Vec::new(),
            parent: None,
            term: None,
            read: 0,
            first: grammar.token_set(),
            nullable: false,
        };
        let mut places = IdVec::filled(blank.clone(), system.positions.len());
        let root = |variable| system.equations.get(&variable).copied();

        // Where each call resumes. Left recursion has no bracket, and resumes at `NF` itself.
        let mut resumes: HashMap<(RuleId, Bracket), Position> = HashMap::default();
        for (&variable, &finish) in &system.equations {
            let Variable::Finish(rule) = variable else {
                continue;
            };
            for branch in &system.positions[finish] {
                if let Factor::Close(bracket) = branch.factor {
                    let resume = branch.rest.unwrap_or_else(|| {
                        let accepted = places.push(blank.clone());
                        let edges = vec![(Label::Token(grammar.end()), accepted)];
                        places.push(Place { edges, ..blank.clone() })
                    });
                    places[resume].term = branch.term;
                    resumes.insert((rule, bracket), resume);
                } else if places[finish].term.is_none() {
                    places[finish].term = branch.term;
                    let start = system.equations[&Variable::Rule(rule)];
                    places[start].edges.push((Label::Rule(rule), finish));
                }
            }
        }

        // An edge for each token, action and call.
        for (position, branches) in system.positions.entries() {
            for branch in branches {
                let edge = match (branch.factor, branch.rest) {
                    (Factor::Token(token), Some(rest)) => (Label::Token(token), rest),
                    (Factor::Action(action), Some(rest)) => {
                        (Label::Action(action, grammar.values.as_ref().map(|_| rest)), rest)
                    }
                    (Factor::Open(bracket), Some(rest)) => match system.positions[rest][0].factor {
                        Factor::Variable(Variable::Rule(rule)) => {
                            (Label::Rule(rule), resumes[&(rule, bracket)])
                        }
                        _ => continue,
                    },
                    (Factor::End(term), _) => {
                        places[position].ends.push(term);
                        continue;
                    }
                    _ => continue,
                };
                places[edge.1].term = branch.term;
                places[position].edges.push(edge);
            }
        }

        let mut paths = Self {
            places,
            roots: grammar.rules.ids().map(|rule| root(Variable::Rule(rule))).collect(),
            starts: grammar.starts.iter().filter_map(|&rule| root(Variable::Start(rule))).collect(),
        };
        paths.measure(sets);
        paths
    }

    /// Fills in what lies behind each place, from the roots down, and what lies ahead, back up.
    fn measure(&mut self, sets: &Sets) {
        let mut order: Vec<_> = self.roots.iter().flatten().chain(&self.starts).copied().collect();
        let mut next = 0;
        while let Some(&position) = order.get(next) {
            next += 1;
            for (_, child) in self.places[position].edges.clone() {
                self.places[child].parent = Some(position);
                self.places[child].read = self.places[position].read + 1;
                order.push(child);
            }
        }

        for &position in order.iter().rev() {
            let place = &self.places[position];
            let (mut first, mut nullable) = (place.first.clone(), !place.ends.is_empty());
            for &(label, child) in &place.edges {
                if sets.add_first(&[label.symbol()], &mut first) {
                    first.absorb(&self.places[child].first);
                    nullable |= self.places[child].nullable;
                }
            }
            let place = &mut self.places[position];
            (place.first, place.nullable) = (first, nullable);
        }
    }

    /// The start of the equation of a rule that something calls.
    pub(crate) fn root(&self, rule: RuleId) -> Position {
        self.roots[rule].unwrap_or(Position::new(0))
    }

    /// The rules called at `position`, each with the position that its return resumes.
    pub(crate) fn calls(&self, position: Position) -> impl Iterator<Item = (RuleId, Position)> {
        self.places[position].edges.iter().filter_map(|&(label, resume)| match label {
            Label::Rule(rule) => Some((rule, resume)),
            _ => None,
        })
    }
}
