//! Moving through a tree, without recursion.
//!
//! The parent, the last child and the previous sibling are each one step. The next sibling is
//! found by climbing from the record after a node, which is that sibling's first leaf. No two
//! siblings climb the same way, so visiting a whole tree takes linear time in any direction.

use crate::runtime::{Node, Record, Tree, TreeText};

impl<'a, T: TreeText + ?Sized> Tree<'a, T> {
    /// The node of the start rule. It spans the whole input.
    pub fn root(&self) -> Node<'_, 'a, T> {
        Node { tree: self, index: self.records.len() - 1, is_gap: false }
    }

    /// Every node with its depth, each before its children.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Node<'_, 'a, T>)> + '_ {
        self.root().walk()
    }

    /// The nodes without children, in the order of the input.
    pub fn leaves(&self) -> impl Iterator<Item = Node<'_, 'a, T>> + '_ {
        self.walk().map(|(_, node)| node).filter(|node| node.last_child().is_none())
    }

    /// The leaf that holds the byte at `offset`.
    pub fn node_at(&self, offset: usize) -> Option<Node<'_, 'a, T>> {
        let index = self.records.partition_point(|record| record.end as usize <= offset);
        if index == self.records.len() {
            return self.root().gap().filter(|gap| offset < gap.span().end);
        }
        let leaf = self.root().at(index);
        match offset >= leaf.span().start {
            true => Some(leaf),
            false => core::iter::successors(Some(leaf), |node| node.parent()).find_map(Node::gap),
        }
    }
}

impl<'t, 'a, T: TreeText + ?Sized> Node<'t, 'a, T> {
    /// The node that holds it. The root has none.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        match self.is_at_root() {
            true => self.is_gap.then(|| self.at(self.index)),
            false => Some(self.at(self.index + self.record().parent as usize)),
        }
    }

    /// Its children, in order.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t, 'a, T>> + ExactSizeIterator {
        let count = |(length, _), child| (length + 1, child);
        let (length, front) = self.children_backward().fold((0, self), count);
        Children { front: Some(front), back: self.last_child(), length }
    }

    /// Its first child with this label.
    pub fn child(self, label: &str) -> Option<Self> {
        self.children_backward().filter(|child| child.labels().contains(&label)).last()
    }

    /// Its children with this label, in order. A labelled repetition gives each of its items.
    pub fn children_labelled(self, label: &str) -> Vec<Self> {
        let has_label = |child: &Self| child.labels().contains(&label);
        let mut children: Vec<_> = self.children_backward().filter(has_label).collect();
        children.reverse();
        children
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(self) -> Option<Self> {
        let parent = self.parent()?;
        if self.is_gap {
            return (!self.is_at_root()).then(|| self.at(self.index));
        }

        let mut next = self.at(self.index + 1);
        if next.index == parent.index {
            return parent.gap().filter(|_| parent.is_at_root());
        }
        while next.index + (next.record().parent as usize) < parent.index {
            next.index += next.record().parent as usize;
        }
        next.gap().or(Some(next))
    }

    /// The child of its parent that comes before it.
    #[inline]
    pub fn previous_sibling(self) -> Option<Self> {
        let parent = self.parent()?;
        let first = if self.is_at_root() { self.index } else { self.first() };
        let gap = if self.is_gap { None } else { self.gap() };
        gap.or_else(|| (first > parent.first()).then(|| self.at(first - 1)))
    }

    /// It and every node below it, each before its children, with its depth under this one.
    pub fn walk(self) -> impl Iterator<Item = (usize, Node<'t, 'a, T>)> {
        let mut pending = vec![(0, self)];
        core::iter::from_fn(move || {
            let (depth, node) = pending.pop()?;
            pending.extend(node.children_backward().map(|child| (depth + 1, child)));
            Some((depth, node))
        })
    }

    #[inline]
    fn children_backward(self) -> impl Iterator<Item = Node<'t, 'a, T>> {
        core::iter::successors(self.last_child(), |child| child.previous_sibling())
    }

    #[inline]
    pub(in crate::runtime) fn last_child(self) -> Option<Self> {
        let tail = if self.is_at_root() { self.gap() } else { None };
        let last = tail.or_else(|| (self.record().size() > 0).then(|| self.at(self.index - 1)));
        last.filter(|_| !self.is_gap)
    }

    /// The trivia that is its previous sibling; for the root, its last child.
    #[inline]
    fn gap(self) -> Option<Self> {
        // The text before a first child lies outside the parent, unless that is loose.
        let is_outside =
            |parent: Self| parent.first() == self.first() && !parent.record().is_loose();
        let gap = Self { is_gap: true, ..self };
        (!gap.span().is_empty() && !self.parent().is_some_and(is_outside)).then_some(gap)
    }

    #[inline]
    fn at(self, index: usize) -> Self {
        Self { tree: self.tree, index, is_gap: false }
    }

    #[inline]
    pub(in crate::runtime) fn record(self) -> Record {
        self.tree.records[self.index]
    }

    /// The index of the first record of its subtree.
    #[inline]
    pub(in crate::runtime) fn first(self) -> usize {
        self.index - self.record().size()
    }

    #[inline]
    pub(in crate::runtime) fn is_at_root(self) -> bool {
        self.index == self.tree.records.len() - 1
    }
}

struct Children<'t, 'a, T: ?Sized> {
    front: Option<Node<'t, 'a, T>>,
    back: Option<Node<'t, 'a, T>>,
    length: usize,
}

impl<'t, 'a, T: TreeText + ?Sized> Iterator for Children<'t, 'a, T> {
    type Item = Node<'t, 'a, T>;

    fn next(&mut self) -> Option<Self::Item> {
        self.length = self.length.checked_sub(1)?;
        let child = self.front?;
        self.front = child.next_sibling();
        Some(child)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.length, Some(self.length))
    }
}

impl<T: TreeText + ?Sized> DoubleEndedIterator for Children<'_, '_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.length = self.length.checked_sub(1)?;
        let child = self.back?;
        self.back = child.previous_sibling();
        Some(child)
    }
}

impl<T: TreeText + ?Sized> ExactSizeIterator for Children<'_, '_, T> {}
