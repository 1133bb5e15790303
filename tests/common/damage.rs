//! Seeded damage to a text.

use fastrand::Rng;

/// Deletes, inserts, replaces or swaps one of `pieces`. New ones come from `spares` or the text.
pub fn damage(pieces: &[&str], spares: &[&str], random: &mut Rng) -> String {
    let mut pieces = pieces.to_vec();
    let (at, other) = (random.usize(..pieces.len()), random.usize(..pieces.len()));
    let new = match random.bool() {
        true => spares[random.usize(..spares.len())],
        false => pieces[other],
    };
    match random.u8(..4) {
        0 => _ = pieces.remove(at),
        1 => pieces.insert(at, new),
        2 => pieces[at] = new,
        _ => pieces.swap(at, other),
    }
    pieces.concat()
}
