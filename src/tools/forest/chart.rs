//! Runs every path through the quantum grammar at once.
//!
//! Paths that enter one equation at one input index share a frame, which remembers the brackets
//! that they opened; `|m>` then goes on with each path that opened `<m|`. A node is a position
//! and a frame at an input index, so as in Earley's algorithm there are O(n²) nodes and O(n³) ways.

use std::collections::hash_map::Entry;

use super::{Arrival, Failure, Forest, NodeId, Way, WayId};
use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, RuleId, Symbol, TokenId, TokenSet};
use crate::quantum::{Bracket, Branch, Factor, Position, System, Variable, quantise};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashMap, Id, IdVec, id};
use crate::tools::ending::parse_with_ends;

/// The most ways that a forest may hold.
const MAX_WAYS: usize = 30_000_000;

id!(FrameId);

/// Finds all parses under one start rule. It takes any grammar.
pub(crate) struct Parser<'a> {
    grammar: &'a Grammar,
    start: RuleId,
    system: System,
    /// What follows `|m>` at a position; `None` accepts.
    closes: HashMap<(Position, Bracket), Option<Position>>,
    /// The branches of each position other than `|m>`, and whether it has one of those.
    moves: IdVec<Position, (Vec<Branch>, bool)>,
    sets: Sets,
    follow: IdVec<RuleId, TokenSet>,
}

impl<'a> Parser<'a> {
    /// `start` is one of the grammar's start rules.
    pub(crate) fn new(grammar: &'a Grammar, start: RuleId) -> Self {
        let system = quantise(grammar);
        let mut closes = HashMap::default();
        let mut moves = IdVec::filled((Vec::new(), false), system.positions.len());
        for (position, branches) in system.positions.entries() {
            for &branch in branches {
                if let Factor::Close(bracket) = branch.factor {
                    closes.insert((position, bracket), branch.rest);
                    moves[position].1 = true;
                } else {
                    moves[position].0.push(branch);
                }
            }
        }
        let sets = Sets::new(grammar);
        Self { grammar, start, system, closes, moves, follow: sets.follow(grammar), sets }
    }

    /// All parses of `tokens`. An id that is no token of the grammar is an error at its index.
    pub(crate) fn parse(&self, tokens: &[TokenId]) -> Result<Forest<'a>, Failure> {
        parse_with_ends(self.grammar, tokens, |tokens| self.parse_exactly(tokens))
    }

    fn parse_exactly(&self, tokens: &[TokenId]) -> Result<Forest<'a>, Failure> {
        let mut chart = Chart::default();
        let bottom = chart.frames.push(Vec::new());
        let root = self.system.equations[&Variable::Start(self.start)];
        chart.arrive(root, bottom, Arrival::Opened);
        for (index, &token) in tokens.iter().enumerate() {
            if token.index() >= self.grammar.tokens.len() {
                return Err(Failure::Syntax(index));
            }
            self.expand(&mut chart, token)?;
            if chart.shifted.is_empty() {
                return Err(Failure::Syntax(index));
            }
            chart.advance();
        }
        self.expand(&mut chart, self.grammar.end())?;
        Ok(Forest {
            grammar: self.grammar,
            root: chart.accepted.ok_or(Failure::Syntax(tokens.len()))?,
            first_ways: chart.first_ways,
            ways: chart.ways,
        })
    }

    /// Follows every branch that is open at this index. Paths that cannot read `lexeme` are
    /// dropped early, which keeps right-recursive lists linear.
    fn expand(&self, chart: &mut Chart, lexeme: TokenId) -> Result<(), Failure> {
        while let Some(path) = chart.work.pop() {
            if chart.ways.len() > MAX_WAYS {
                let message = format!("the forest of all parses passes {MAX_WAYS} branches");
                let error = Diagnostic::error(message).note("try a shorter input");
                return Err(Failure::Refused(error));
            }
            let Path { node, frame, .. } = path;
            let (branches, closes) = &self.moves[path.position];
            if *closes {
                if frame.index() >= chart.older_frames {
                    chart.closing.entry(frame).or_default().push(path);
                }
                for index in 0..chart.frames[frame].len() {
                    self.close(chart, chart.frames[frame][index], path);
                }
            }
            for branch in branches {
                match (branch.factor, branch.rest) {
                    (Factor::Variable(variable), _) => {
                        let root = self.system.equations[&variable];
                        chart.arrive(root, frame, Arrival::Silent(node));
                    }
                    (Factor::Token(token), Some(position)) if token == lexeme => {
                        chart.shifted.push(Path { position, ..path });
                    }
                    (Factor::Action(action), Some(rest)) => {
                        chart.arrive(rest, frame, Arrival::Action(node, action));
                    }
                    (Factor::End(term), Some(rest))
                        if self.follow[self.grammar.terms[term].rule].contains(lexeme) =>
                    {
                        chart.arrive(rest, frame, Arrival::End(node, term));
                    }
                    (Factor::Open(bracket), Some(rest)) => {
                        self.open(chart, Opener { bracket, node, frame }, rest, lexeme);
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn open(&self, chart: &mut Chart, opener: Opener, rest: Position, lexeme: TokenId) {
        for branch in &self.system.positions[rest] {
            let Factor::Variable(called @ Variable::Rule(rule)) = branch.factor else {
                continue;
            };
            if !self.sets.first[rule].contains(lexeme) && !self.sets.is_nullable(Symbol::Rule(rule))
            {
                continue;
            }
            let frame = chart.entered.get(&rule).copied().unwrap_or_else(|| {
                let frame = chart.frames.push(Vec::new());
                chart.entered.insert(rule, frame);
                chart.arrive(self.system.equations[&called], frame, Arrival::Opened);
                frame
            });
            chart.frames[frame].push(opener);
            // An empty sentence of the rule may have been read before this path came.
            for inside in chart.closing.get(&frame).cloned().unwrap_or_default() {
                self.close(chart, opener, inside);
            }
        }
    }

    fn close(&self, chart: &mut Chart, opener: Opener, inside: Path) {
        let arrival = Arrival::Closed { before: opener.node, inside: inside.node };
        match self.closes.get(&(inside.position, opener.bracket)) {
            Some(&Some(rest)) => chart.arrive(rest, opener.frame, arrival),
            Some(None) => chart.accepted = Some(inside.node),
            None => {}
        }
    }
}

#[derive(Clone, Copy)]
struct Path {
    position: Position,
    frame: FrameId,
    node: NodeId,
}

/// A path that waits for its bracket to close.
#[derive(Clone, Copy)]
struct Opener {
    bracket: Bracket,
    node: NodeId,
    frame: FrameId,
}

#[derive(Default)]
struct Chart {
    first_ways: IdVec<NodeId, WayId>,
    ways: IdVec<WayId, Way>,
    frames: IdVec<FrameId, Vec<Opener>>,
    /// How many frames were opened before this input index. The fields below are of this index.
    older_frames: usize,
    nodes: HashMap<(Position, FrameId), NodeId>,
    entered: HashMap<RuleId, FrameId>,
    closing: HashMap<FrameId, Vec<Path>>,
    work: Vec<Path>,
    shifted: Vec<Path>,
    accepted: Option<NodeId>,
}

impl Chart {
    fn arrive(&mut self, position: Position, frame: FrameId, arrival: Arrival) {
        match self.nodes.entry((position, frame)) {
            Entry::Occupied(entry) => {
                let first = self.first_ways[*entry.get()];
                let next = self.ways[first].next;
                self.ways[first].next = Some(self.ways.push(Way { arrival, next }));
            }
            Entry::Vacant(entry) => {
                let next = None;
                let node = self.first_ways.push(self.ways.push(Way { arrival, next }));
                entry.insert(node);
                self.work.push(Path { position, frame, node });
            }
        }
    }

    /// Moves past the token that the `shifted` paths have read.
    fn advance(&mut self) {
        // Clearing takes time for a map's capacity, which one crowded index must not set for good.
        self.nodes.shrink_to(4 * self.nodes.len().max(64));
        self.nodes.clear();
        self.entered.clear();
        self.closing.clear();
        self.accepted = None;
        self.older_frames = self.frames.len();
        while let Some(path) = self.shifted.pop() {
            self.arrive(path.position, path.frame, Arrival::Silent(path.node));
        }
    }
}
