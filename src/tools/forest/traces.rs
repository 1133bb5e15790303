//! Lists parses lazily, by Lawler's partition (1972).
//!
//! A parse is the list of the places where its walk leaves the first way. Its successors take
//! the next way at its last such place, or at one place after it. Every parse is the successor of
//! exactly one other and has finitely many itself, so a breadth-first search reaches them all.

use std::collections::VecDeque;

use super::{Forest, WayId};
use crate::grammar::ActionId;

/// At this step of the walk, take this way.
type Turn = (usize, WayId);

pub(super) struct Traces<'a> {
    forest: &'a Forest<'a>,
    /// Parses that are listed, but whose successors are not.
    listed: VecDeque<Vec<Turn>>,
    parent: Vec<Turn>,
    /// The last turn of each successor of `parent` that is still to be listed.
    successors: Vec<Turn>,
    has_begun: bool,
}

impl<'a> Traces<'a> {
    pub(super) fn new(forest: &'a Forest<'a>) -> Self {
        Self {
            forest,
            listed: VecDeque::new(),
            parent: Vec::new(),
            successors: Vec::new(),
            has_begun: false,
        }
    }

    fn next_parse(&mut self) -> Option<Vec<Turn>> {
        if !std::mem::replace(&mut self.has_begun, true) {
            return Some(Vec::new());
        }
        loop {
            if let Some(turn) = self.successors.pop() {
                let earlier = self.parent.iter().filter(|earlier| earlier.0 < turn.0);
                return Some(earlier.copied().chain([turn]).collect());
            }
            self.parent = self.listed.pop_front()?;
            let last = self.parent.last().map_or(0, |turn| turn.0);
            for (step, way) in walk(self.forest, &self.parent).enumerate().skip(last) {
                let next = self.forest.ways[way].next;
                self.successors.extend(next.map(|next| (step, next)));
            }
        }
    }
}

impl Iterator for Traces<'_> {
    type Item = Vec<ActionId>;

    fn next(&mut self) -> Option<Self::Item> {
        let turns = self.next_parse()?;
        let forest = self.forest;
        let mut trace: Vec<ActionId> = walk(forest, &turns)
            .flat_map(|way| forest.ways[way].arrival.actions(forest.grammar).rev())
            .collect();
        trace.reverse();
        self.listed.push_back(turns);
        Some(trace)
    }
}

/// The ways of one parse, from the end of the input to its beginning.
fn walk(forest: &Forest, turns: &[Turn]) -> impl Iterator<Item = WayId> {
    let mut turns = turns.iter().peekable();
    let mut work = vec![forest.root];
    (0..).map_while(move |step| {
        let first = forest.first_ways[work.pop()?];
        let turn = turns.next_if(|turn| turn.0 == step);
        let way = turn.map_or(first, |turn| turn.1);
        work.extend(forest.ways[way].arrival.parts());
        Some(way)
    })
}
