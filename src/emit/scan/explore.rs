//! Turns the automaton of all tokens into the graph of those that compete.
//!
//! A node is a state of the automaton with the roles of the patterns that are still alive in it. So
//! fields share whatever lies beyond their differences: after `"`, only the string matters. All the
//! scanner's rules (longest match, openers, followers, line ends) are decided here, byte by byte,
//! and what a byte cannot decide is `Unsure`.

use super::bytes::Bytes;
use super::closer::Search;
use super::field::{Role, Roles};
use super::graph::{Found, Graph, Node, NodeId, Step, Stop};
use crate::grammar::{Grammar, Pattern};
use crate::lex::{Automaton, PatternId, StateId};
use crate::support::id::{HashMap, Id, IdVec, IndexSet};

/// Whatever lies beyond this many nodes is left to the general scanner.
const MAX_NODES: usize = 20_000;

/// The ranges of the bytes of each kind of non-ASCII character in UTF-8.
const CHARACTERS: [&[(u8, u8)]; 8] = {
    const ANY: (u8, u8) = (0x80, 0xbf);
    [
        &[(0xc2, 0xdf), ANY],
        &[(0xe0, 0xe0), (0xa0, 0xbf), ANY],
        &[(0xe1, 0xec), ANY, ANY],
        &[(0xed, 0xed), (0x80, 0x9f), ANY],
        &[(0xee, 0xef), ANY, ANY],
        &[(0xf0, 0xf0), (0x90, 0xbf), ANY, ANY],
        &[(0xf1, 0xf3), ANY, ANY, ANY],
        &[(0xf4, 0xf4), (0x80, 0x8f), ANY, ANY],
    ]
};

#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    state: StateId,
    /// The competing patterns that match here or further on, the best first.
    alive: Vec<(PatternId, Role)>,
    /// What has matched a shorter text: nothing, one thing, or two. Only a `Maybe` cares.
    shorter: Vec<Found>,
    /// The match that ended one byte earlier, if none ends here.
    fallback: Option<Stop>,
}

pub(super) struct Explorer<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    followers: IdVec<PatternId, Option<Automaton>>,
    /// Whether a reader can search for a pattern's closer.
    has_search: IdVec<PatternId, bool>,
    /// The states that one non-ASCII character leads to from a state.
    after_character: HashMap<StateId, Vec<StateId>>,
    places: IndexSet<Place>,
    pub(super) graph: Graph,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let follower = |it: &Pattern| Automaton::of(&[it.follower.as_ref()?.matcher.hir()]).ok();
        Self {
            grammar,
            automaton,
            followers: grammar.patterns.iter().map(follower).collect(),
            has_search: grammar.patterns.iter().map(|it| Search::of(it).is_some()).collect(),
            after_character: HashMap::default(),
            places: IndexSet::default(),
            graph: Graph::new(),
        }
    }

    /// Adds the node at which a token begins under `roles`, and all that it leads to.
    pub(super) fn root(&mut self, roles: &Roles) -> NodeId {
        let alive = roles.entries().filter(|it| *it.1 != Role::Out).map(|(id, &role)| (id, role));
        let state = self.automaton.start();
        let place = Place { state, alive: alive.collect(), shorter: Vec::new(), fallback: None };
        let root = NodeId::new(self.places.insert_full(place).0);
        while let Some(place) = self.places.get_index(self.graph.len()).cloned() {
            let node = self.node(place);
            self.graph.push(node);
        }
        root
    }

    fn pattern(&self, id: PatternId) -> &'a Pattern {
        &self.grammar.patterns[id.index()]
    }

    fn found(&self, id: PatternId) -> Found {
        self.pattern(id).token.map_or(Found::Skip, Found::Token)
    }

    /// The competing patterns that match at a place, the best first.
    fn matching(&self, place: &Place) -> Vec<(PatternId, Role)> {
        let matches = self.automaton.matches(place.state);
        place.alive.iter().copied().filter(|it| matches.contains(&it.0)).collect()
    }

    fn node(&mut self, mut place: Place) -> Node {
        // An opener that matches leaves only longer openers in the race.
        let is_opener = |it: &(PatternId, Role)| self.pattern(it.0).closer.is_some();
        let openers: Vec<_> = self.matching(&place).into_iter().filter(is_opener).collect();
        if openers.iter().any(|&(id, role)| role != Role::In || self.pattern(id).follower.is_some())
        {
            return Node::new([(Bytes::ALL, Step::Unsure)]);
        }
        if !openers.is_empty() {
            place.alive.retain(is_opener);
        }

        let matching = self.matching(&place);
        let last_single = if self.grammar.is_bytes { 0xff } else { 0x7f };
        let mut known: HashMap<_, Option<Step>> = HashMap::default();
        let mut parts = Vec::new();
        for byte in 0..=last_single {
            let target = self.automaton.next(place.state, byte);
            let ends_line = self.grammar.indent.is_some() && matches!(byte, b'\r' | b'\n');
            let ending = self.ending(&place, &matching, byte);
            let onward = *(known.entry((target, ends_line, ending)))
                .or_insert_with(|| self.onward(&place, &matching, target, ends_line, ending));
            parts.push((Bytes::one(byte), onward.unwrap_or(ending)));
        }
        if !self.grammar.is_bytes {
            parts.push((Bytes::NON_ASCII, self.non_ascii_step(&place, &matching)));
        }
        Node::new(parts)
    }

    /// The step that all non-ASCII characters take, if they take the same.
    fn non_ascii_step(&mut self, place: &Place, matching: &[(PatternId, Role)]) -> Step {
        let automaton = self.automaton;
        let targets = self.after_character.entry(place.state);
        let targets = targets.or_insert_with(|| after_character(automaton, place.state)).clone();

        if targets.iter().all(|&target| self.alive_at(place, target).is_empty()) {
            let ending = self.ending(place, matching, 0xc2);
            let is_common = (0xc3..=0xf4).all(|lead| self.ending(place, matching, lead) == ending);
            return if is_common { ending } else { Step::Unsure };
        }
        match *targets {
            [target] => self.onward(place, matching, target, false, Step::Unsure),
            _ => None,
        }
        .unwrap_or(Step::Unsure)
    }

    fn alive_at(&self, place: &Place, target: StateId) -> Vec<(PatternId, Role)> {
        if target == Automaton::DEAD {
            return Vec::new();
        }
        let (matches, reach) = (self.automaton.matches(target), self.automaton.reach(target));
        let lives = |id: &PatternId| reach.binary_search(id).is_ok() || matches.contains(id);
        place.alive.iter().copied().filter(|it| lives(&it.0)).collect()
    }

    /// The step into `target`, unless no pattern lives on there. `ending` is the step otherwise.
    fn onward(
        &mut self,
        place: &Place,
        matching: &[(PatternId, Role)],
        target: StateId,
        ends_line: bool,
        ending: Step,
    ) -> Option<Step> {
        let mut alive = self.alive_at(place, target);
        if alive.is_empty() {
            return None;
        }
        for (id, role) in &mut alive {
            // The off-side rule has to see a line end that begins a token or lies in a skip.
            let is_first = place.state == self.automaton.start();
            if ends_line && (is_first || self.found(*id) == Found::Skip) {
                *role = Role::Barred;
            }
        }

        let mut shorter = Vec::new();
        if alive.iter().any(|it| it.1 == Role::Maybe) {
            let here = matching.iter().map(|it| self.found(it.0));
            for found in place.shorter.iter().copied().chain(here) {
                if shorter.len() < 2 && !shorter.contains(&found) {
                    shorter.push(found);
                }
            }
        }

        let mut next = Place { state: target, alive, shorter, fallback: None };
        if let Step::Stop(stop @ Stop { backs_up: false, .. }) = ending
            && self.matching(&next).is_empty()
            && self.is_worth_backing_up(place.state, target)
        {
            next.fallback = Some(Stop { backs_up: true, ..stop });
        }

        if self.places.len() >= MAX_NODES && !self.places.contains(&next) {
            return Some(Step::Unsure);
        }
        Some(Step::Go(NodeId::new(self.places.insert_full(next).0)))
    }

    /// A fallback would copy the first turn of a loop, or make each keyword's end differ from a name's.
    fn is_worth_backing_up(&self, from: StateId, to: StateId) -> bool {
        let goes_on = |&letter: &u8| self.automaton.next(from, letter) != Automaton::DEAD;
        let is_in_name = Bytes::LETTERS.iter().filter(goes_on).count() >= 26;
        !is_in_name && (0..0x80).all(|byte| self.automaton.next(to, byte) != to)
    }

    /// The step if no pattern matches any more than it has, where `byte` comes next.
    fn ending(&self, place: &Place, matching: &[(PatternId, Role)], byte: u8) -> Step {
        for &(id, role) in matching {
            match self.allows(id, byte) {
                Some(true) => {}
                Some(false) => continue,
                None => return Step::Unsure,
            }

            let (pattern, found) = (self.pattern(id), self.found(id));
            let mut rivals =
                matching.iter().map(|it| self.found(it.0)).chain(place.shorter.clone());
            let is_sure = role == Role::In || (role == Role::Maybe && rivals.all(|it| it == found));
            let opener = pattern.closer.is_some().then_some(id);
            let hides_line_ends = self.grammar.indent.is_some() && found == Found::Skip;
            return match is_sure && (opener.is_none() || (self.has_search[id] && !hides_line_ends))
            {
                true => Step::Stop(Stop { found, opener, backs_up: false }),
                false => Step::Unsure,
            };
        }
        place.fallback.map_or(Step::Unsure, Step::Stop)
    }

    /// Whether a pattern's follower lets it end before `byte`; `None` if later bytes decide that.
    fn allows(&self, id: PatternId, byte: u8) -> Option<bool> {
        let Some(follower) = &self.pattern(id).follower else { return Some(true) };
        let automaton = self.followers[id].as_ref()?;
        let states = [automaton.start(), automaton.next(automaton.start(), byte)];
        let follows = states.iter().any(|&state| !automaton.matches(state).is_empty());
        (follows || states[1] == Automaton::DEAD).then_some(follows == follower.is_wanted)
    }
}

fn after_character(automaton: &Automaton, state: StateId) -> Vec<StateId> {
    let distinct = |mut states: Vec<StateId>| {
        states.sort_unstable();
        states.dedup();
        states
    };
    let after_byte = |states: Vec<StateId>, &(first, last): &(u8, u8)| {
        let successors = |&from: &StateId| match from {
            Automaton::DEAD => vec![from],
            _ => (first..=last).map(|byte| automaton.next(from, byte)).collect(),
        };
        distinct(states.iter().flat_map(successors).collect())
    };
    distinct(CHARACTERS.iter().flat_map(|kind| kind.iter().fold(vec![state], after_byte)).collect())
}
