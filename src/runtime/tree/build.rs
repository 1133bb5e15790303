//! The sink that builds a tree.
//!
//! A token appends a record. The end of a term walks back over its symbols, points them at their
//! parent, and appends that. Each symbol is the record before the next one's descendants, so no
//! stack is needed but for helpers, which have no record. The goto function names each term by a
//! constant, and the walk then unrolls to a few stores.

use crate::runtime::{
    Code, Error, FIRST_RULE_NODE, FIRST_TOKEN, LOOSE, MADE_UP, MAX_RECORDS, MAX_TREE_TEXT, Outline,
    Record, Recovery, SKIPPED_LEAF, SKIPPED_NODE, Sink, Slot, Source, Span, Symbol, TermShape,
    Tree, TreeText, start_of_record,
};

/// `O` gives the outline: from a closure the compiler knows which. A `CAREFUL` builder also takes
/// what recovery does, and spans that are out of order.
pub struct TreeBuilder<O, const CAREFUL: bool> {
    outline: O,
    records: Vec<Record>,
    /// For each helper that is in no complete term: its first record times two, plus `LOOSE`.
    helpers: Vec<usize>,
    /// The end of the record that was appended last, which only recovery removes.
    latest_end: u32,
    text_length: usize,
    /// The greatest offset that the source has named.
    reach: usize,
}

impl<'a, O: Fn() -> &'a Outline<'a>, const CAREFUL: bool> TreeBuilder<O, CAREFUL> {
    #[inline]
    pub fn new(outline: O, text_length: usize) -> Self {
        let mut records = Vec::with_capacity(16 + (text_length / 3).min(4096));
        records.push(Record::default());
        let helpers = Vec::new();
        Self { outline, records, helpers, latest_end: 0, text_length, reach: text_length }
    }

    /// Whether the records can tell the truth about the text.
    #[inline]
    pub fn fits(&self) -> bool {
        self.reach <= MAX_TREE_TEXT && self.records.len() < MAX_RECORDS
    }

    #[inline(always)]
    fn end(&self) -> u32 {
        if CAREFUL { self.records[self.records.len() - 1].end } else { self.latest_end }
    }

    #[inline(always)]
    fn append(&mut self, name: u16, from: u32, end: u32) {
        if self.records.len() == self.records.capacity() {
            self.records = with_more_room(core::mem::take(&mut self.records), self.text_length);
            assert!(self.records.len() < self.records.capacity());
        }
        self.latest_end = end;
        self.records.push(Record { from, end, parent: 0, name, role: 0 });
    }

    fn append_in_order(&mut self, name: u16, span: Span, is_made_up: bool) {
        let start = span.start.max(self.end() as usize);
        let end = span.end.max(start);
        self.reach = self.reach.max(end);
        self.append(name, if is_made_up { MADE_UP } else { start as u32 }, end as u32);
    }

    /// Points the symbols of a term at the next record, and gives them their roles. Returns their
    /// first record, and whether a node of them is loose.
    #[inline(always)]
    fn gather(&mut self, slots: &[Slot]) -> (usize, bool) {
        let records = &mut self.records[..];
        let (parent, mut at, mut is_loose) = (records.len(), records.len(), true);
        for &slot in slots.iter().rev() {
            if CAREFUL && !matches!(slot, Slot::Helper(_)) {
                adopt_skipped(records, &mut at);
            }

            match slot {
                Slot::Token(role) | Slot::Rule(role) | Slot::Error(role) => {
                    at -= 1;
                    let child = &mut records[at];
                    (child.parent, child.role, is_loose) = ((parent - at) as u32, role, false);
                    if matches!(slot, Slot::Rule(_)) {
                        is_loose = child.from & LOOSE != 0;
                        at -= (child.from >> 1) as usize;
                    }
                }
                Slot::Helper(roles) => {
                    let helper = self.helpers.pop().unwrap_or(0);
                    at = adopt_from(records, helper >> 1, at, roles);
                    is_loose = helper & LOOSE as usize != 0;
                }
            }

            if CAREFUL && matches!(slot, Slot::Error(_)) {
                is_loose = adopt_skipped(records, &mut at);
            }
        }
        (at, is_loose)
    }

    #[inline(always)]
    fn append_node(&mut self, name: u16, first: usize, is_loose: bool) {
        let size = (self.records.len() - first) as u32;
        self.append(name, size << 1 | u32::from(is_loose), self.end());
    }

    /// The last record that stands for a symbol.
    fn last_symbol(&self) -> usize {
        let mut last = self.records.len() - 1;
        while last > 0 && self.records[last].is_skipped() {
            last -= self.records[last].size() + 1;
        }
        last
    }

    /// The tree of `text`, which has been parsed from the start rule `start`.
    pub fn finish<T: TreeText + ?Sized>(
        self,
        text: &'a T,
        start: usize,
    ) -> Result<Tree<'a, T>, Error> {
        if self.fits() { Ok(self.into_tree(text, start, true)) } else { Err(Error::too_long()) }
    }

    // only with: recovery
    /// The tree of `text`, however far the parse came. None of a text that is too long is reached.
    pub fn finish_recovered<T: TreeText + ?Sized>(
        mut self,
        text: &'a T,
        start: usize,
        recovery: &mut Recovery,
    ) -> Tree<'a, T> {
        if !self.fits() {
            self.records.truncate(1);
            recovery.errors.push(Error::too_long());
            recovery.gave_up = true;
        }
        self.into_tree(text, start, !recovery.gave_up)
    }

    fn into_tree<T: ?Sized>(mut self, text: &'a T, start: usize, is_complete: bool) -> Tree<'a, T> {
        if is_complete {
            // The root takes the place of this node, and also holds what lies round it.
            self.records.remove(self.last_symbol());
        }
        let mut at = self.records.len();
        while at > 1 {
            let child = adopt(&mut self.records, &mut at);
            child.role = if is_complete { child.role } else { 0 };
        }
        self.append_node(FIRST_RULE_NODE + start as u16, 1, true);

        let mut records = self.records;
        if records.capacity() - records.len() > 1024 + records.len() / 4 {
            records.shrink_to_fit();
        }
        Tree { outline: (self.outline)(), text, records, is_complete }
    }
}

/// Points the record before `at` at the next to be appended, and moves `at` before its subtree.
#[inline(always)]
pub fn adopt<'r>(records: &'r mut [Record], at: &mut usize) -> &'r mut Record {
    let distance = records.len() - (*at - 1);
    let child = &mut records[*at - 1];
    child.parent = distance as u32;
    *at -= 1 + child.size();
    child
}

/// Adopts the records from `first` up to `at`, and adds to their roles. Inlined, its loop would
/// cost rustc more than it saves.
#[inline(never)]
fn adopt_from(records: &mut [Record], first: usize, mut at: usize, roles: u16) -> usize {
    while at > first {
        let child = adopt(records, &mut at);
        child.role = child.role.saturating_add(roles);
    }
    at
}

/// Adopts the skipped input just before `at`. Returns whether that is loose.
#[inline]
fn adopt_skipped(records: &mut [Record], at: &mut usize) -> bool {
    let mut is_loose = false;
    while *at > 1 && records[*at - 1].is_skipped() {
        is_loose = adopt(records, at).is_loose();
    }
    is_loose
}

/// Expects the rest of the text to be as dense as the start, which wastes less than doubling.
#[cold]
#[inline(never)]
fn with_more_room(mut records: Vec<Record>, text_length: usize) -> Vec<Record> {
    let (count, done) = (records.len(), records[records.len() - 1].end as usize);
    let expected = count as f64 * text_length.saturating_sub(done) as f64 / (done + 1) as f64;
    records.reserve_exact((expected as usize).min(count.saturating_mul(64)) + count / 32 + 64);
    records
}

impl<'a, T, O: Fn() -> &'a Outline<'a>, const CAREFUL: bool> Sink<T> for TreeBuilder<O, CAREFUL> {
    type Error = core::convert::Infallible;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift(&mut self, code: Code, source: &mut impl Source<Text = T>) {
        // only with: end
        if Some(code) == (self.outline)().end_token {
            return;
        }
        let mut span = source.span().unwrap_or(0..0);
        // only with: indent
        if Some(code) == (self.outline)().dedent && span.is_empty() {
            // Blank lines and comments after a block are no part of it.
            span = self.end() as usize..self.end() as usize;
        }
        if !CAREFUL {
            return self.append(code, span.start as u32, span.end as u32);
        }

        // only with: error_token recovery
        if self.is_error(code) && self.records[self.records.len() - 1].is_skipped() {
            // It follows at once what it stands for, so that its term takes in no more.
            span = 0..0;
        }
        self.append_in_order(code, span, source.is_inserted());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, term: u32) -> Result<(), Self::Error> {
        match (self.outline)().shapes[term as usize] {
            TermShape::Node(rule, slots) => {
                let (first, is_loose) = self.gather(slots);
                self.append_node(FIRST_RULE_NODE + rule, first, is_loose);
            }
            TermShape::Helper(slots) => {
                let (first, is_loose) = self.gather(slots);
                self.helpers.push(first << 1 | usize::from(is_loose));
            }
            TermShape::Step(slots) => _ = self.gather(slots),
        }
        Ok(())
    }

    /// Most terms that come from a table are one token, which needs no loop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_any(&mut self, term: u32) -> Result<(), Self::Error> {
        let TermShape::Node(rule, &[Slot::Token(role)]) = (self.outline)().shapes[term as usize]
        else {
            return Sink::<T>::close_apart(self, term);
        };
        let (first, is_loose) = self.gather(&[Slot::Token(role)]);
        self.append_node(FIRST_RULE_NODE + rule, first, is_loose);
        Ok(())
    }

    // only with: recovery
    fn skip(&mut self, _lexeme: Code, span: Span) {
        self.append_in_order(SKIPPED_LEAF, span, false);
    }

    // only with: error_token recovery
    fn discard(&mut self, symbol: Symbol) {
        let outline = (self.outline)();
        let (first, is_loose) = match symbol {
            // only with: end
            Symbol::Token(code) if Some(code) == outline.end_token => return,
            Symbol::Rule(rule) if outline.helpers.binary_search(&rule).is_ok() => {
                let helper = self.helpers.pop().unwrap_or(0);
                (helper >> 1, helper & LOOSE as usize != 0)
            }
            _ => {
                let index = self.last_symbol();
                let record = self.records[index];
                if self.is_error(record.name) {
                    // The next `error` token stands for all that this one did.
                    self.records.remove(index);
                    return;
                }
                (index - record.size(), record.is_loose())
            }
        };
        self.give_up(first, is_loose);
    }
}

// only with: error_token recovery
impl<'a, O: Fn() -> &'a Outline<'a>, const CAREFUL: bool> TreeBuilder<O, CAREFUL> {
    fn is_error(&self, name: u16) -> bool {
        (FIRST_TOKEN + (self.outline)().tokens.len() as u16..SKIPPED_NODE).contains(&name)
    }

    /// Puts the records from `first` on under a skipped node, or drops them if they hold no text.
    fn give_up(&mut self, first: usize, is_loose: bool) {
        let mut at = self.records.len();
        while at > first {
            adopt(&mut self.records, &mut at).role = 0;
        }
        self.append_node(SKIPPED_NODE, at, is_loose);

        let node = self.records.len() - 1;
        if start_of_record(&self.records, node) == self.end() as usize {
            self.records.truncate(at);
        }
    }
}
