//! Reads the values of a typed tree. The generated types are thin covers over a `Cell`.

use crate::runtime::{Arena, Input, NO_ITEMS, NODE_HEAD, Span, Word};

/// The type of a value.
pub enum ValueForm {
    Text,
    Node,
    Optional(&'static ValueForm),
    List(&'static ValueForm),
    Tuple(&'static [ValueForm]),
}

pub struct Variant {
    /// The number of its enum.
    pub kind: u32,
    pub name: &'static str,
    pub fields: &'static [(&'static str, ValueForm)],
}

/// A finished arena.
#[derive(Clone)]
pub struct Store<'a> {
    text: &'a Input,
    words: Vec<Word>,
    variants: &'static [Variant],
    root: Word,
}

impl<'a> Store<'a> {
    pub fn new(text: &'a Input, mut arena: Arena, variants: &'static [Variant]) -> Self {
        let [root] = arena.take();
        Self { text, words: arena.words, variants, root }
    }

    pub fn root(&self) -> Cell<'_> {
        Cell { store: self, index: self.root as usize }
    }
}

/// A value in a store.
#[derive(Clone, Copy)]
pub struct Cell<'t> {
    store: &'t Store<'t>,
    index: usize,
}

impl<'t> Cell<'t> {
    #[inline]
    fn word(self, offset: usize) -> usize {
        self.store.words[self.index + offset] as usize
    }

    #[inline]
    pub fn part(self, offset: usize) -> Self {
        Self { index: self.word(offset), ..self }
    }

    #[inline]
    pub fn field(self, offset: usize) -> Self {
        self.part(NODE_HEAD + offset)
    }

    #[inline]
    pub fn variant(self) -> usize {
        self.word(0)
    }

    #[inline]
    pub fn kind(self) -> u32 {
        self.store.variants[self.variant()].kind
    }

    #[inline]
    pub fn span(self) -> Span {
        self.word(1)..self.word(2)
    }

    #[inline]
    pub fn source(self) -> &'t Input {
        self.store.text.get(self.span()).unwrap_or_default()
    }

    #[inline]
    pub fn text(self) -> &'t Input {
        self.store.text.get(self.word(0)..self.word(1)).unwrap_or_default()
    }

    #[inline]
    pub fn optional(self) -> Option<Self> {
        (self.index != NO_ITEMS as usize).then(|| self.part(1))
    }

    #[inline]
    fn items(self) -> impl Iterator<Item = Cell<'t>> {
        let first = (self.index != NO_ITEMS as usize).then(|| self.part(0));
        let next = move |link: &Self| (link.index != self.index).then(|| link.part(0));
        core::iter::successors(first, next).map(|link| link.part(1))
    }

    #[inline]
    pub fn list<T>(self, read: impl FnMut(Self) -> T) -> Vec<T> {
        let mut list = Vec::with_capacity(self.items().count());
        list.extend(self.items().map(read));
        list
    }

    /// Hands `each` the values that lie directly in this one, with their labels.
    fn parts(
        self,
        form: &'static ValueForm,
        each: &mut impl FnMut(&'static str, Self, &'static ValueForm),
    ) {
        match *form {
            ValueForm::Text => {}
            ValueForm::Node => {
                let fields = self.store.variants[self.variant()].fields.iter().enumerate();
                fields.for_each(|(offset, (label, form))| each(label, self.field(offset), form));
            }
            ValueForm::Optional(form) | ValueForm::List(form) => {
                self.items().for_each(|it| each("", it, form))
            }
            ValueForm::Tuple(forms) => {
                forms
                    .iter()
                    .enumerate()
                    .for_each(|(offset, form)| each("", self.part(offset), form));
            }
        }
    }

    /// Hands `each` the outermost nodes of this value. It recurses as deep as a type is written.
    pub fn nodes(self, form: &'static ValueForm, each: &mut impl FnMut(Self)) {
        match form {
            ValueForm::Node => each(self),
            _ => self.parts(form, &mut |_, part, form| part.nodes(form, each)),
        }
    }

    /// Hands `each` the nodes in the fields of this node.
    pub fn children(self, each: &mut impl FnMut(Self)) {
        self.parts(&ValueForm::Node, &mut |_, part, form| part.nodes(form, each));
    }

    /// Every node in this value, each before those in its fields.
    pub fn descendants(self, form: &'static ValueForm) -> impl Iterator<Item = Cell<'t>> {
        let mut pending = Vec::new();
        self.nodes(form, &mut |node| pending.push(node));
        pending.reverse();
        core::iter::from_fn(move || {
            let (node, first) = (pending.pop()?, pending.len());
            node.children(&mut |child| pending.push(child));
            pending[first..].reverse();
            Some(node)
        })
    }

    /// Writes what a derived `Debug` would, without recursion.
    pub fn debug(
        self,
        form: &'static ValueForm,
        f: &mut core::fmt::Formatter<'_>,
    ) -> core::fmt::Result {
        let mut pending = vec![Print::Value("", self, form)];
        let (mut depth, mut is_first) = (0, true);
        while let Some(next) = pending.pop() {
            let (label, value, form) = match next {
                Print::Value(label, value, form) => (label, value, form),
                Print::Closer(closer) => {
                    depth -= 1;
                    separate(f, depth, ",", if closer == "}" { " " } else { "" })?;
                    f.write_str(closer)?;
                    continue;
                }
            };

            match (is_first, depth) {
                (_, 0) => {}
                (true, _) => separate(f, depth, "", if label.is_empty() { "" } else { " " })?,
                (false, _) => separate(f, depth, ",", ", ")?,
            }
            if !label.is_empty() {
                write!(f, "{label}: ")?;
            }

            let first = pending.len();
            value.parts(form, &mut |label, part, form| {
                pending.push(Print::Value(label, part, form))
            });
            is_first = pending.len() > first;
            let closer = value.open(form, is_first, f)?;
            if is_first {
                pending.push(Print::Closer(closer));
                pending[first..].reverse();
                depth += 1;
            }
        }
        Ok(())
    }

    /// Writes what comes before the parts of this value, and returns what comes after them.
    fn open(
        self,
        form: &ValueForm,
        has_parts: bool,
        f: &mut core::fmt::Formatter<'_>,
    ) -> Result<&'static str, core::fmt::Error> {
        let (whole, opener, closer) = match form {
            ValueForm::Text => return self.quote(f).map(|()| ""),
            ValueForm::Node => {
                f.write_str(self.store.variants[self.variant()].name)?;
                ("", " {", "}")
            }
            ValueForm::Optional(_) => ("None", "Some(", ")"),
            ValueForm::List(_) => ("[]", "[", "]"),
            ValueForm::Tuple(_) => ("()", "(", ")"),
        };
        f.write_str(if has_parts { opener } else { whole })?;
        Ok(closer)
    }

    // only without: bytes
    fn quote(self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{:?}", self.text())
    }

    // only with: bytes
    #[cfg(false)]
    fn quote(self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "b\"{}\"", self.text().escape_ascii())
    }
}

/// What `Cell::debug` has yet to write.
enum Print<'t> {
    Value(&'static str, Cell<'t>, &'static ValueForm),
    Closer(&'static str),
}

/// Deeper lines are indented no further, which keeps the text linear in the size of the tree.
const MAX_DEBUG_INDENT: usize = 40;

/// Under `{:#?}` writes `line_end` and starts a line, and otherwise writes `inline`.
fn separate(
    f: &mut core::fmt::Formatter<'_>,
    depth: usize,
    line_end: &str,
    inline: &str,
) -> core::fmt::Result {
    match f.alternate() {
        true => write!(f, "{line_end}\n{:1$}", "", 4 * depth.min(MAX_DEBUG_INDENT)),
        false => f.write_str(inline),
    }
}
