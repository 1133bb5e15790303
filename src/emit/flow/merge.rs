//! Merges arms that differ only in their actions and frames, which then come from small tables.
//!
//! A processor cannot guess whether `+` or `-` comes next, but after this it no longer has to.

use super::statement::{Operand, Role, Statement};
use super::structured::Block;
use crate::emit::rust::names::{Case, Names, Namespace};
use crate::emit::rust::text::{INDENT, WIDTH, fill};
use crate::grammar::TokenId;
use crate::machine::FrameId;
use crate::support::id::{HashMap, Id, IndexMap};

/// One outcome of a test. `None` stands for any lexeme without a cell of its own.
pub(crate) struct Cell {
    pub(crate) frames: Vec<FrameId>,
    pub(crate) lexeme: Option<TokenId>,
    pub(crate) block: Block,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Axis {
    Lexeme,
    Frame,
}

/// The constant tables that the function reads.
pub(crate) struct Lookups<'a> {
    names: &'a Names,
    frames: usize,
    namespace: Namespace,
    known: HashMap<(Axis, Vec<String>), String>,
    /// What a look-up gives for a key.
    values: HashMap<(String, String), String>,
    /// Each table's name and definition.
    pub(crate) definitions: Vec<(String, String)>,
}

impl<'a> Lookups<'a> {
    pub(crate) fn new(names: &'a Names, frames: usize) -> Self {
        let mut reserved: Vec<_> = names.lexemes.iter().map(String::as_str).collect();
        reserved.extend(["TABLES", "ACTION_NAMES", "TOKEN_TEXTS", "TOKEN_WORDS"]);
        let namespace = Namespace::new(Case::Shouty, &reserved);
        Self {
            names,
            frames,
            namespace,
            known: HashMap::default(),
            values: HashMap::default(),
            definitions: Vec::new(),
        }
    }

    fn lexemes(&self) -> usize {
        self.names.lexemes.len() + 1
    }

    /// Gives alike cells of the node `label` one block.
    pub(crate) fn merge(&mut self, label: &str, cells: &mut [Cell]) {
        let mut alike: IndexMap<Block, Vec<usize>> = IndexMap::default();
        for (index, cell) in cells.iter().enumerate() {
            let mut shape = cell.block.clone();
            operands(&mut shape).filter(|it| it.role != Role::Fixed).for_each(|it| it.text.clear());
            alike.entry(shape).or_default().push(index);
        }
        for members in alike.into_values() {
            let group: Vec<_> = members.iter().map(|&index| &cells[index]).collect();
            let mut merged = [Axis::Lexeme, Axis::Frame]
                .into_iter()
                .filter_map(|axis| self.merged(label, &group, axis));
            if let Some(block) = merged.next() {
                members.iter().for_each(|&index| cells[index].block = block.clone());
            }
        }
    }

    /// The one block for `group`, if the axis alone tells its blocks apart.
    fn merged(&mut self, label: &str, group: &[&Cell], axis: Axis) -> Option<Block> {
        let mut blocks: IndexMap<String, &Block> = IndexMap::default();
        for cell in group {
            let keys = match axis {
                Axis::Lexeme => vec![self.names.lexemes[cell.lexeme?].clone()],
                Axis::Frame if cell.frames.is_empty() => return None,
                Axis::Frame => cell.frames.iter().map(|frame| frame.index().to_string()).collect(),
            };
            for key in keys {
                if *blocks.entry(key).or_insert(&cell.block) != &cell.block {
                    return None;
                }
            }
        }
        let texts =
            |block: &&Block| operands(&mut (*block).clone()).map(|it| it.text.clone()).collect();
        let texts: Vec<Vec<String>> = blocks.values().map(texts).collect();
        let differs = |index: usize| texts.iter().any(|other| other[index] != texts[0][index]);
        let mut merged = group[0].block.clone();
        if axis == Axis::Frame && (usable_operands(&merged)..texts[0].len()).any(differs) {
            return None;
        }
        for (index, operand) in
            operands(&mut merged).enumerate().filter(|&(index, _)| differs(index))
        {
            let entries = blocks.keys().zip(&texts).map(|(key, texts)| match operand.role {
                Role::Ending => format!("({key}, ({})),", texts[index]),
                _ => format!("({key}, {}),", texts[index]),
            });
            operand.text = self.table(label, axis, operand.role, entries.collect());
            for (key, texts) in blocks.keys().zip(&texts) {
                self.values.insert((operand.text.clone(), key.clone()), texts[index].clone());
            }
        }
        Some(merged)
    }

    /// The block with constants for its look-ups by frame, in an arm that has only this frame.
    pub(crate) fn for_frame(&self, block: &Block, frame: FrameId) -> Block {
        let mut block = block.clone();
        for operand in operands(&mut block) {
            if let Some(value) = self.values.get(&(operand.text.clone(), frame.to_string())) {
                operand.text.clone_from(value);
            }
        }
        block
    }

    /// A look-up in the table of `entries`.
    fn table(&mut self, label: &str, axis: Axis, role: Role, entries: Vec<String>) -> String {
        let (index, length) = match axis {
            Axis::Lexeme => ("m.ahead()", self.lexemes()),
            Axis::Frame => ("m.context()", self.frames),
        };
        let (word, element) = match role {
            Role::Action => ("action", "Action"),
            Role::Ending => ("ending", "(Action, u32)"),
            Role::Frame => ("frame", "Frame"),
            Role::Term | Role::Fixed => ("term", "u32"),
        };
        let key = (axis, entries);
        if !self.known.contains_key(&key) {
            let name = self.define(
                &format!("{label}_{word}"),
                &format!("[{element}; {length}]"),
                "table(",
                key.1.clone(),
            );
            self.known.insert(key.clone(), name);
        }
        format!("{}[{index}]", self.known[&key])
    }

    /// A look-up of the arm for the frame and the lexeme. Each case is frames, lexemes and its arm.
    pub(crate) fn grid(&mut self, label: &str, cases: Vec<String>, otherwise: usize) -> String {
        let kind = format!("[[u8; {}]; {}]", self.lexemes(), self.frames);
        let name =
            self.define(&format!("{label}_arm"), &kind, &format!("grid({otherwise}, "), cases);
        format!("{name}[m.context()][m.ahead()]")
    }

    pub(crate) fn grid_size(&self) -> usize {
        self.lexemes() * self.frames
    }

    fn define(&mut self, name: &str, kind: &str, call: &str, entries: Vec<String>) -> String {
        let name = self.namespace.name(name);
        let words = entries.iter().flat_map(|entry| match entry.len() < WIDTH / 2 {
            true => vec![entry.clone()],
            false => entry.split(' ').map(str::to_owned).collect(),
        });
        let lines: String =
            fill(words, WIDTH - 2 * INDENT).iter().map(|line| format!("    {line}\n")).collect();
        self.definitions
            .push((name.clone(), format!("pub static {name}: {kind} = {call}&[\n{lines}]);")));
        name
    }
}

fn operands(block: &mut Block) -> impl Iterator<Item = &mut Operand> {
    block.statements.iter_mut().flat_map(|statement| match statement {
        Statement::Call(_, operands) => &mut operands[..],
        Statement::Select(_) => &mut [],
    })
}

/// How many operands are worked out before the top frame changes.
fn usable_operands(block: &Block) -> usize {
    let mut count = 0;
    for statement in &block.statements {
        if let Statement::Call(method, operands) = statement {
            count += operands.len();
            if method.moves_the_stack() {
                break;
            }
        }
    }
    count
}
