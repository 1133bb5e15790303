//! A reducible flow graph as labeled blocks and loops, after Ramsey, "Beyond Relooper" (2022).
//!
//! A forward jump leaves the block that ends where its target starts, and a backward jump
//! continues its target's loop. A node that only one jump leads to stands in that jump's place.

use super::graph::Shape;
use super::structured::{Arm, Block, Exit, Flow, Node, NodeId, Subject};
use crate::emit::rust::text::{CALL_WIDTH, INDENT, WIDTH, fill, inert};

/// The most lines of comment that one equation gets.
const MAX_COMMENT: usize = 6;
/// rustfmt fills lines with the alternatives of a pattern only if none is longer than this,
/// and none is a pair or a range.
const SHORT_PATTERN: usize = 20;

struct Writer<'a> {
    flow: &'a Flow,
    shape: Shape,
    lines: Vec<String>,
    depth: usize,
}

/// The body of the function, which is indented once more than these lines.
pub(crate) fn structure(flow: &Flow) -> Vec<String> {
    let mut writer = Writer { flow, shape: Shape::new(flow), lines: Vec::new(), depth: 0 };
    writer.sequence(flow.entry);
    writer.lines
}

impl Writer<'_> {
    fn line(&mut self, text: &str) {
        self.lines.push(format!("{:1$}{text}", "", self.depth * INDENT));
    }

    fn room(&self) -> usize {
        WIDTH.saturating_sub((self.depth + 1) * INDENT)
    }

    fn nested(&mut self, head: &str, inside: impl FnOnce(&mut Self)) {
        self.line(&format!("{head} {{"));
        self.depth += 1;
        inside(self);
        self.depth -= 1;
        self.line("}");
    }

    /// Writes a node and whatever follows it at the same depth.
    fn sequence(&mut self, first: NodeId) {
        let mut next = Some(first);
        while let Some(id) = next {
            let joins = self.shape.dominated_joins[id].clone();
            if self.shape.loops.contains(id) {
                let head = format!("'{}: loop", self.flow.nodes[id].label);
                return self.nested(&head, |this| {
                    let rest = this.before_joins(id, &joins);
                    rest.into_iter().for_each(|rest| this.sequence(rest));
                });
            }
            next = self.before_joins(id, &joins);
        }
    }

    /// Writes the node, inside a block for each join. Returns the node that is to follow.
    fn before_joins(&mut self, id: NodeId, joins: &[NodeId]) -> Option<NodeId> {
        let Some((&last, earlier)) = joins.split_last() else {
            return self.node(id);
        };
        self.nested(&format!("'{}:", self.flow.nodes[last].label), |this| {
            let rest = this.before_joins(id, earlier);
            rest.into_iter().for_each(|rest| this.sequence(rest));
        });
        Some(last)
    }

    fn node(&mut self, id: NodeId) -> Option<NodeId> {
        let node = &self.flow.nodes[id];
        let subject = node.subject.text();
        let is_single =
            |arm: &Arm| matches!(&arm.patterns[..], [only] if !only.contains(['.', '(', ':']));
        match &node.arms[..] {
            [only] if node.subject != Subject::State => {
                self.comment(node);
                self.block(id, &only.block)
            }
            [wanted, other]
                if node.subject == Subject::Lexeme
                    && is_single(wanted)
                    && is_plain_failure(&other.block) =>
            {
                if self.shape.loops.contains(id) || self.shape.joins.contains(id) {
                    self.comment(node);
                }
                self.line(&format!("m.expect({})?;", wanted.patterns[0]));
                self.block(id, &wanted.block)
            }
            [special, other] if is_single(special) => {
                self.comment(node);
                self.nested(&format!("if {subject} == {}", special.patterns[0]), |this| {
                    this.whole_block(id, &special.block)
                });
                self.block(id, &other.block)
            }
            mut arms => {
                self.comment(node);
                // Two arms stay, so that the `match` is worth its name.
                while let [first, rest @ ..] = arms
                    && let Some(condition) = &first.condition
                    && condition.len() + "if  {".len() <= self.room().min(CALL_WIDTH)
                    && rest.len() > 1
                {
                    self.nested(&format!("if {condition}"), |this| {
                        this.whole_block(id, &first.block)
                    });
                    arms = rest;
                }
                self.nested(&format!("match {subject}"), |this| {
                    arms.iter().for_each(|arm| this.arm(id, arm))
                });
                None
            }
        }
    }

    fn comment(&mut self, node: &Node) {
        let Some((name, terms)) = &node.equation else {
            return;
        };
        let sign = |index: usize| {
            if index == 0 { format!("{name} =") } else { "+".to_owned() }
        };
        let terms =
            terms.iter().enumerate().map(|(index, term)| inert(&format!("{} {term}", sign(index))));
        let room = self.room().max(WIDTH / 2) - "//   ".len();
        // A term goes on one line if it can.
        let pieces = |term: String| fill(term.split(' ').map(str::to_owned), room);
        let mut lines = fill(terms.flat_map(pieces), room);
        if lines.len() > MAX_COMMENT {
            lines.truncate(MAX_COMMENT - 1);
            lines.push("+ ...".to_owned());
        }
        for (index, line) in lines.iter().enumerate() {
            self.line(&format!("// {}{}", if index == 0 { "" } else { "  " }, line.trim_end()));
        }
    }

    fn arm(&mut self, from: NodeId, Arm { patterns, cases, block, .. }: &Arm) {
        if !cases.is_empty() {
            let words = cases.join(" | ");
            let lines = fill(
                words.split(' ').map(str::to_owned),
                self.room().max(WIDTH / 2) - "//  ...".len(),
            );
            self.line(&format!("// {}{}", lines[0], if lines.len() > 1 { " ..." } else { "" }));
        }
        let mut lines = self.pattern_lines(patterns);
        let last = lines.pop().unwrap_or_else(|| "_".to_owned());
        lines.iter().for_each(|line| self.line(line));
        let jump = self.jump(from, block).filter(|_| block.statements.is_empty());
        match jump.map(|jump| format!("{last} => {jump},")) {
            Some(line) if line.len() <= self.room() => self.line(&line),
            _ => self.nested(&format!("{last} =>"), |this| this.whole_block(from, block)),
        }
    }

    fn pattern_lines(&self, patterns: &[String]) -> Vec<String> {
        let room = self.room().saturating_sub(" => {".len());
        let words = patterns
            .iter()
            .enumerate()
            .map(|(index, it)| if index == 0 { it.clone() } else { format!("| {it}") });
        let is_short = patterns
            .iter()
            .all(|pattern| pattern.len() <= SHORT_PATTERN && !pattern.contains(['(', '.']));
        if is_short || patterns.join(" | ").len() <= room {
            fill(words, room)
        } else {
            words.collect()
        }
    }

    /// The statement that ends a block; `None` where its target stands in its place.
    fn jump(&self, from: NodeId, block: &Block) -> Option<String> {
        match block.exit {
            Exit::Accept => Some("return Ok(())".to_owned()),
            Exit::Fail => Some("return m.fail()".to_owned()),
            Exit::Goto(to) if self.shape.ranks[to] <= self.shape.ranks[from] => {
                Some(format!("continue '{}", self.flow.nodes[to].label))
            }
            Exit::Goto(to) => self
                .shape
                .joins
                .contains(to)
                .then(|| format!("break '{}", self.flow.nodes[to].label)),
        }
    }

    /// Returns the node that is to follow.
    fn block(&mut self, from: NodeId, block: &Block) -> Option<NodeId> {
        block.statements.iter().for_each(|statement| self.line(&statement.to_string()));
        let Some(jump) = self.jump(from, block) else {
            return block.target();
        };
        self.line(&format!("{jump};"));
        None
    }

    fn whole_block(&mut self, from: NodeId, block: &Block) {
        if let Some(rest) = self.block(from, block) {
            self.sequence(rest);
        }
    }
}

fn is_plain_failure(block: &Block) -> bool {
    block.exit == Exit::Fail && block.statements.is_empty()
}
