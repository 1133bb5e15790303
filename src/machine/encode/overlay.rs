//! Row displacement (Tarjan and Yao, 1979): sparse rows laid over each other in one table.
//!
//! Each row gets an offset at which its entries fall on vacant slots. A slot holds its key as well,
//! so an entry belongs to a row exactly if the two agree. The rows `{0, 2}` and `{0}` fit in three
//! slots, at the offsets 0 and 1.

use crate::support::id::{HashMap, IndexSet};

/// How many offsets a row tries before it goes to the end of the table.
const MAX_TRIES: usize = 2_000;
/// No row has this key.
const VACANT: u16 = u16::MAX;

/// Keys and their moves, sorted by key.
pub(super) type Row = Vec<(u16, u32)>;

#[derive(Default)]
pub(super) struct Overlay {
    pub(super) keys: Vec<u16>,
    pub(super) arms: Vec<u32>,
}

impl Overlay {
    /// Places the fullest rows first, and returns each row's offset.
    pub(super) fn place(&mut self, rows: &IndexSet<Row>) -> Vec<u32> {
        let mut order: Vec<_> = (0..rows.len()).collect();
        order.sort_by_key(|&row| std::cmp::Reverse(rows[row].len()));
        let mut offsets = vec![0; rows.len()];
        // Two rows at one offset would each see the other's entries.
        let mut taken = IndexSet::default();
        // Where the last row with the same first key went: nothing much is free before it.
        let mut hints: HashMap<(u16, usize), usize> = HashMap::default();

        for index in order {
            let row = &rows[index];
            let fits = |offset: &usize| {
                row.iter().all(|&(key, _)| {
                    self.keys.get(offset + usize::from(key)).is_none_or(|&it| it == VACANT)
                }) && !taken.contains(offset)
            };
            let first = row.first().map_or(0, |arm| arm.0);
            let hint = hints.entry((first, row.len().next_power_of_two())).or_default();
            let at_end = self.keys.len().saturating_sub(row.last().map_or(0, |arm| arm.0.into()));
            let near = *hint..*hint + MAX_TRIES;
            let offset = near.clone().chain(at_end.max(near.end)..).find(fits).unwrap_or(0);
            *hint = offset.min(near.end);

            taken.insert(offset);
            offsets[index] = offset as u32;
            for &(key, arm) in row {
                let slot = offset + usize::from(key);
                if slot >= self.keys.len() {
                    self.keys.resize(slot + 1, VACANT);
                    self.arms.resize(slot + 1, 0);
                }
                (self.keys[slot], self.arms[slot]) = (key, arm);
            }
        }
        offsets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_sees_its_own_entries_and_no_others() {
        let random = &mut fastrand::Rng::with_seed(1);
        let mut row =
            |number| (0..20).filter(|_| random.u8(..5) == 0).map(|key| (key, number)).collect();
        let rows: IndexSet<Row> = (0..200).map(&mut row).collect();
        let mut overlay = Overlay::default();
        let offsets = overlay.place(&rows);

        for (row, offset) in rows.iter().zip(offsets) {
            let slots = (0..20).map(|key| (key, offset as usize + usize::from(key)));
            let own = slots.filter(|(key, slot)| overlay.keys.get(*slot) == Some(key));
            assert_eq!(own.map(|(key, slot)| (key, overlay.arms[slot])).collect::<Row>(), *row);
        }
        assert!(overlay.keys.len() < 200 * 20 / 2);
    }
}
