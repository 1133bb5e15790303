//! Moves the paths past one lexeme.
//!
//! Each path makes the machine's moves on the graph until it reads the lexeme or fails. It splits
//! at a fork, and where it pops a node with several edges. Before either it checks whether another
//! path has been there. Invariant: no node is left twice from one stage, so a lexeme costs at most
//! a constant for each edge, and time is polynomial however many paths there are.
//!
//! With `e -> e "+" e`, the second `+` of `a + b + c` splits the path. One part ends `a + b` first.
//! Both then push the frame for the right operand, and are one head again.

use crate::runtime::{
    Code, Event, FIRST_TOKEN, Fit, Frame, Graph, GraphEdge, Head, NOWHERE, Next, Probe, Rank,
    Stack, Stage, Tables, Trail, UNRANKED,
};

/// A path, or several that have met, on its way through a lexeme.
#[derive(Clone, Copy)]
pub struct Walker {
    stage: Stage,
    gap: Option<Fit>,
    node: u32,
    trail: Trail,
    rank: Rank,
}

/// What a search keeps, so that the next one need not allocate.
#[derive(Default)]
pub struct ForkMemory {
    pub graph: Graph,
    walkers: Vec<Walker>,
    /// The heads that have read the lexeme, and those that have accepted the input.
    pub readers: Vec<Head>,
    pub finishers: Vec<Head>,
}

/// How the paths of one head take a lexeme.
#[derive(Clone, Copy)]
pub struct FitRange {
    pub best: Fit,
    /// No path of the head does worse than this.
    pub worst: Fit,
}

pub struct Stepper<'a> {
    pub tables: &'a Tables<'a>,
    pub stack: Stack<'a>,
    pub memory: &'a mut ForkMemory,
    /// How many steps are left. Without any, every path dies.
    pub work: usize,
    /// The construct in which the last path failed.
    pub construct: u32,

    look: Code,
    is_adjacent: bool,
    /// The first node that was pushed on this lexeme. Only these are shared.
    first_new: usize,
    fits: FitRange,
    /// Whether a node with several edges was popped.
    has_crossed: bool,
}

impl<'a> Stepper<'a> {
    /// Also returns the one head to start from, which is the machine at `mark`.
    pub fn new(
        tables: &'a Tables<'a>,
        stack: Stack<'a>,
        mark: &Probe,
        memory: &'a mut ForkMemory,
        work: usize,
    ) -> (Self, Head) {
        let mut frames = mark.pushed.frames();
        memory.graph.reset(frames.next().unwrap_or_default(), mark.kept);
        let node =
            frames.fold(0, |below, frame| memory.graph.push(frame, below, Trail::EMPTY, None));

        let this = Self {
            tables,
            stack,
            memory,
            work,
            construct: 0,
            look: 0,
            is_adjacent: true,
            first_new: 0,
            fits: FitRange { best: Fit::No, worst: Fit::No },
            has_crossed: false,
        };
        (this, Head { state: mark.state, node, trail: Trail::EMPTY, rank: UNRANKED })
    }

    /// Moves `heads` past a lexeme, into `readers` and `finishers`.
    pub fn advance(&mut self, heads: &[Head], look: Code, is_adjacent: bool) {
        // With nothing skipped the gap cannot matter, and must not keep paths apart.
        self.run(heads, look, is_adjacent, is_adjacent.then_some(Fit::Anywhere));
        self.memory.graph.seal(self.first_new);
    }

    /// How `code` would fit. It leaves the graph as it was.
    pub fn try_code(&mut self, heads: &[Head], code: Code) -> FitRange {
        // only with: aware
        if let [head] = heads {
            if let Some(fit) =
                self.tables.known_fit(head.state, code).filter(|_| code >= FIRST_TOKEN)
            {
                return FitRange { best: fit, worst: fit };
            }
        }

        let size = self.memory.graph.size();
        self.run(heads, code, true, None);
        self.memory.graph.shrink(size);
        let FitRange { best, worst } = self.fits;
        FitRange { best, worst: if self.has_crossed { worst.min(best) } else { best } }
    }

    fn run(&mut self, heads: &[Head], look: Code, is_adjacent: bool, gap: Option<Fit>) {
        (self.look, self.is_adjacent, self.has_crossed) = (look, is_adjacent, false);
        self.fits = FitRange { best: Fit::No, worst: Fit::Anywhere };
        self.first_new = self.memory.graph.nodes.len();
        self.memory.graph.visits.clear();
        self.memory.readers.clear();
        self.memory.finishers.clear();

        for &Head { state, node, trail, rank } in heads {
            self.walk(Walker { stage: Stage::In(state), gap, node, trail, rank });
            while let Some(walker) = self.memory.walkers.pop() {
                self.walk(walker);
            }
        }
    }

    /// Makes moves until the walker ends. Those that split from it wait in `walkers`.
    fn walk(&mut self, mut walker: Walker) -> Option<()> {
        loop {
            self.work = self.work.checked_sub(1)?;
            if let Stage::In(state) = walker.stage {
                walker = self.choose(walker, state)?;
            }
            let Stage::Popping(taken, pops) = walker.stage else { return None };
            for left in (1..=pops).rev() {
                walker = self.pop(walker, taken, left)?;
            }
            walker = self.complete(walker, taken)?;
        }
    }

    /// Lets the walker go on only if it is the first at its stage on its node.
    #[inline(always)]
    fn arrive(&mut self, walker: Walker) -> Option<Walker> {
        let Walker { stage, gap, node, trail, rank } = walker;
        let trail = self.memory.graph.visit(node, (stage, gap), trail, rank)?;
        Some(Walker { trail, ..walker })
    }

    #[inline(always)]
    fn choose(&mut self, mut walker: Walker, state: u32) -> Option<Walker> {
        let tables = self.tables;
        let taken = tables.pick(state, self.look, self.memory.graph.node(walker.node).frame);
        if taken.is_none() || walker.rank != UNRANKED {
            walker = self.arrive(walker)?;
        }
        if let Some(taken) = taken {
            return self.begin(walker, taken);
        }

        for (arm, taken) in tables.arms(state).enumerate() {
            let trail = self.memory.graph.trails.with_arm(walker.trail, arm);
            let begun = self.begin(Walker { trail, ..walker }, taken);
            self.memory.walkers.extend(begun);
        }
        None
    }

    #[inline(always)]
    fn begin(&mut self, walker: Walker, taken: u32) -> Option<Walker> {
        let effect = self.tables.effect(taken);
        let gap = walker.gap.or(effect.gap);
        if gap == Some(Fit::Adjacent) && !self.is_adjacent {
            return None;
        }
        Some(Walker { stage: Stage::Popping(taken, effect.pops), gap, rank: UNRANKED, ..walker })
    }

    #[inline(always)]
    fn pop(&mut self, mut walker: Walker, taken: u32, left: u32) -> Option<Walker> {
        // A new node may yet gain an edge, and then its visits tell which pops to make again.
        let node = walker.node;
        if node as usize >= self.first_new || !self.memory.graph.node(node).is_linear {
            walker = self.arrive(walker)?;
        }
        let (floor, depth) = self.memory.graph.floor;
        if node == floor {
            self.memory.graph.lower_floor(self.stack.get(depth.checked_sub(1)?));
        }

        walker.stage = Stage::Popping(taken, left - 1);
        let first = self.memory.graph.node(node).edge;
        let mut next = first.next;
        while let Some(&edge) = self.memory.graph.edges.get(next as usize) {
            let crossed = self.cross(walker, edge);
            self.memory.walkers.push(crossed);
            self.has_crossed |= (node as usize) < self.first_new;
            next = edge.next;
        }
        Some(self.cross(walker, first))
    }

    #[inline(always)]
    fn cross(&mut self, walker: Walker, edge: GraphEdge) -> Walker {
        let trail = self.memory.graph.trails.join(edge.trail, walker.trail);
        Walker { node: edge.below, trail, ..walker }
    }

    /// The rest of a move after its pops: its pushes, and where it leads.
    #[inline(always)]
    fn complete(&mut self, mut walker: Walker, taken: u32) -> Option<Walker> {
        let (tables, gap) = (self.tables, walker.gap);
        let (effect, next) = (tables.effect(taken), tables.moves[taken as usize].next);
        let pushes = tables.pushes(effect);
        let stage = match next {
            Next::Go(state) => Stage::In(state),
            Next::Read(state) => Stage::Past(state),
            Next::Accept => Stage::Accepted,
            Next::Fail(construct) => return self.fail(construct),
            Next::FailInFrame => {
                let top =
                    pushes.last().copied().unwrap_or(self.memory.graph.node(walker.node).frame);
                return self.fail(tables.frames.get(top as usize).map_or(0, |it| it.construct));
            }
        };
        if !matches!(stage, Stage::In(_)) {
            let fit = gap.unwrap_or(Fit::Anywhere);
            self.fits = FitRange { best: self.fits.best.max(fit), worst: self.fits.worst.min(fit) };
            walker.gap = None;
        }

        for (index, &frame) in pushes.iter().enumerate() {
            let left = (pushes.len() - 1 - index) as u32;
            walker.stage = if left == 0 { stage } else { Stage::Pushing(taken, left) };
            walker = self.push(walker, frame)?;
        }

        walker.stage = stage;
        if let Some(&Event::Close(term)) = tables.events(effect).last() {
            walker.rank = tables.fork_terms[term as usize].rank;
        }
        if let Stage::In(_) = stage {
            return Some(walker);
        }

        let Walker { node, trail, rank, .. } = self.arrive(walker)?;
        match next {
            Next::Read(state) => self.memory.readers.push(Head { state, node, trail, rank }),
            _ => self.memory.finishers.push(Head { state: NOWHERE, node, trail, rank }),
        }
        None
    }

    fn fail(&mut self, construct: u32) -> Option<Walker> {
        (self.construct, self.fits.worst) = (construct, Fit::No);
        None
    }

    /// Pushes a node, or else ends the walker as one more edge of a node that is there.
    #[inline(always)]
    fn push(&mut self, walker: Walker, frame: Frame) -> Option<Walker> {
        let (graph, first_new) = (&mut self.memory.graph, self.first_new);
        let onward = Some((walker.stage, walker.gap));
        let mut new = graph.nodes[first_new..].iter();
        let known = new.position(|node| node.frame == frame && node.onward == onward);
        let node = known.map_or(graph.nodes.len(), |index| first_new + index) as u32;

        let trail = graph.visit(walker.node, (Stage::Under(node), None), walker.trail, UNRANKED)?;
        if known.is_none() {
            graph.push(frame, walker.node, trail, onward);
            return Some(Walker { node, trail: Trail::EMPTY, ..walker });
        }

        graph.add_edge(node, walker.node, trail);
        self.pop_again(node, GraphEdge { below: walker.node, trail, next: NOWHERE });
        None
    }

    /// Sends the paths that have popped `node` down its new edge too.
    fn pop_again(&mut self, node: u32, edge: GraphEdge) {
        let mut at = self.memory.graph.last_visit(node);
        while let Some(&visit) = self.memory.graph.visits.get(at as usize) {
            if let (Stage::Popping(taken, left), gap) = visit.progress {
                let stage = Stage::Popping(taken, left - 1);
                let walker = Walker { stage, gap, node, trail: visit.meeting, rank: UNRANKED };
                let crossed = self.cross(walker, edge);
                self.memory.walkers.push(crossed);
            }
            at = visit.earlier;
        }
    }
}
