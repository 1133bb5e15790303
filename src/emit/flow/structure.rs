//! The body of one function, as statements: its sections in the order of its plan.

use super::Layout;
use super::cut::Cut;
use super::labels::{fall_through, in_blocks};
use super::nest::Nest;
use super::node::{Arm, Block, Exit, Node, NodeId};
use super::plan::Plan;
use super::section::SectionId;
use super::spelling::Speller;
use crate::emit::rust::syntax::{Branch, Statement, walk};

const DISPATCH: &str = "dispatch";

struct Builder<'a> {
    layout: &'a Layout,
    speller: &'a Speller<'a>,
    plan: &'a Plan,
    /// If the function is one piece of the machine.
    cut: Option<&'a Cut>,
    /// The heads of the loops around the section that is being written.
    loops: Vec<SectionId>,
}

/// If the plan dispatches any jump, the variable `label` holds the entry to take.
pub(super) fn structure(
    layout: &Layout,
    speller: &Speller,
    plan: &Plan,
    cut: Option<&Cut>,
) -> Vec<Statement> {
    let mut builder = Builder { layout, speller, plan, cut, loops: Vec::new() };
    let mut row = builder.row(&plan.order);
    if plan.dispatched.is_empty() {
        return in_blocks(row);
    }
    row.insert(0, (DISPATCH, vec![builder.dispatch()]));
    vec![looped(DISPATCH, row)]
}

/// A loop around a row of sections. It has a label only if some jump needs that.
fn looped(label: &str, mut row: Vec<(&str, Vec<Statement>)>) -> Statement {
    let again = Statement::Continue(label.to_owned());
    row.last_mut().into_iter().for_each(|last| fall_through(&mut last.1, &again));
    let body = in_blocks(row);

    let mut is_used = false;
    walk(&body, |statement| is_used |= *statement == again);
    Statement::Loop { label: is_used.then(|| label.to_owned()), body }
}

impl<'a> Builder<'a> {
    fn label(&self, section: SectionId) -> &'a str {
        &self.layout.sections.all[section].label
    }

    fn variant(&self, section: SectionId) -> String {
        format!("Label::{}", self.layout.sections.all[section].variant)
    }

    fn dispatch(&self) -> Statement {
        let arm = |&section: &SectionId| Branch {
            test: vec![self.variant(section)],
            note: None,
            body: vec![Statement::Break(self.label(section).to_owned())],
        };
        Statement::Match {
            subject: "label".to_owned(),
            arms: self.plan.entries.iter().map(arm).collect(),
        }
    }

    fn row(&mut self, order: &[Nest<SectionId>]) -> Vec<(&'a str, Vec<Statement>)> {
        let item = |nest: &Nest<SectionId>| {
            let label = self.label(nest.head());
            let statements = match *nest {
                Nest::Vertex(section) => {
                    self.nodes(section, self.layout.sections.all[section].head)
                }
                Nest::Loop(head, ref inside) => {
                    self.loops.push(head);
                    let inside = self.row(inside);
                    self.loops.pop();
                    vec![looped(label, inside)]
                }
            };
            (label, statements)
        };
        order.iter().map(item).collect()
    }

    /// A node of the section `from`, and those that follow it at the same depth.
    fn nodes(&self, from: SectionId, first: NodeId) -> Vec<Statement> {
        let mut statements = Vec::new();
        let mut next = Some(first);
        while let Some(id) = next {
            let node = &self.layout.flow.nodes[id];
            let is_head = self.layout.sections.headed[id].is_some();
            let has_choice = node.guards > 0 || node.unbraced().is_none();
            statements.extend(
                node.state.filter(|_| is_head || has_choice).map(|it| self.speller.comment(it)),
            );
            statements.extend(node.read.map(|read| self.speller.step(read)));

            self.test(from, node, &mut statements);
            next = node.unbraced().and_then(|arm| self.block(from, &arm.block, &mut statements));
        }
        statements
    }

    /// All of a node's arms but the one that needs no braces.
    fn test(&self, from: SectionId, node: &Node, statements: &mut Vec<Statement>) {
        let branch = |test, arm: &Arm| {
            let mut body = Vec::new();
            let inner = self.block(from, &arm.block, &mut body);
            body.extend(inner.into_iter().flat_map(|inner| self.nodes(from, inner)));
            Branch { test, note: self.speller.note(arm), body }
        };

        let (guarded, rest) = node.arms.split_at(node.guards);
        for arm in guarded {
            let then = branch(vec![self.speller.condition(&arm.cases[0])], arm);
            statements.push(Statement::If { then, otherwise: Vec::new() });
        }
        if let Some(lexeme) = node.expected() {
            statements.push(self.speller.expect(lexeme));
        } else if rest.len() > 1 {
            let (subject, patterns) = self.speller.patterns(node.subject, rest);
            let arms = patterns.into_iter().zip(rest).map(|(test, arm)| branch(test, arm));
            statements.push(Statement::Match { subject, arms: arms.collect() });
        }
    }

    /// Adds a block's steps and its jump. Returns its target if that is to stand in the jump's place.
    fn block(&self, from: SectionId, block: &Block, body: &mut Vec<Statement>) -> Option<NodeId> {
        body.extend(block.steps.iter().map(|&step| self.speller.step(step)));
        let leave = |value: &str| vec![Statement::Simple(format!("return {value}"))];
        body.extend(match block.exit {
            Exit::Accept if self.cut.is_some() => leave("Ok(Label::Accept)"),
            Exit::Accept => leave("Ok(())"),
            Exit::Fail => leave("m.fail()"),
            Exit::Goto(node) => match self.layout.sections.headed[node] {
                Some(to) => self.jump(from, to),
                None => return Some(node),
            },
        });
        None
    }

    fn jump(&self, from: SectionId, to: SectionId) -> Vec<Statement> {
        if let Some(cut) = self.cut.filter(|cut| cut.piece_of[from] != cut.piece_of[to]) {
            let onward = match cut.returned.contains(&(cut.piece_of[from], cut.piece_of[to])) {
                true => format!("return Ok({})", self.variant(to)),
                false => format!("return {}(m)", self.label(to)),
            };
            vec![Statement::Simple(onward)]
        } else if self.plan.dispatched.contains(&(from, to)) {
            let choose = Statement::Simple(format!("label = {}", self.variant(to)));
            vec![choose, Statement::Continue(DISPATCH.to_owned())]
        } else if self.loops.contains(&to) {
            vec![Statement::Continue(self.label(to).to_owned())]
        } else {
            vec![Statement::Break(self.label(to).to_owned())]
        }
    }
}
