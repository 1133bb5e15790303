//! Gives each comment of a tree a leaf of its own, by copying the records with the comments among
//! them. The gaps that remain are white space.

use crate::runtime::{
    COMMENT_LEAF, LOOSE, Lexicon, MAX_RECORDS, Record, Scanner, Tree, TreeText, adopt,
    start_of_record,
};

pub fn mark_comments<'a, T: TreeText + ?Sized>(
    tree: Tree<'a, T>,
    lexicon: Lexicon<'_>,
) -> Tree<'a, T> {
    let (old, text) = (&tree.records, tree.text);
    let mut scanner = Scanner::new(lexicon);
    let mut records = Vec::with_capacity(old.len());
    records.push(Record::default());
    // For each old record, where the comments before it start among the new, and where they end.
    let mut places = vec![(0, 0)];

    for (index, &record) in old.iter().enumerate().skip(1) {
        let start = old[index - 1].end as usize;
        let end = match record.is_leaf() {
            true => start_of_record(old, index),
            false if index == old.len() - 1 && tree.is_complete => text.bytes().len(),
            false => start,
        };
        let before = records.len();
        if !text.part(start..end).is_blank() {
            scanner.skips(text.bytes(), start..end, |skip, span| {
                if skip.is_some() && !text.part(span.clone()).is_blank() {
                    let (from, end) = (span.start as u32, span.end as u32);
                    records.push(Record { from, end, name: COMMENT_LEAF, ..Record::default() });
                }
            });
        }
        places.push((before, records.len()));

        let mut copy = record;
        if !record.is_leaf() {
            let (outside, inside) = places[index - record.size()];
            let (first, mut at) = (if record.is_loose() { outside } else { inside }, records.len());
            while at > first {
                adopt(&mut records, &mut at);
            }
            copy.from = ((records.len() - first) as u32) << 1 | record.from & LOOSE;
            copy.end = records[records.len() - 1].end;
        }
        records.push(copy);
    }

    assert!(records.len() <= MAX_RECORDS, "a tree has no room for so many comments");
    Tree { records, ..tree }
}
