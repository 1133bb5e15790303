//! Builds, at compile time, the small tables that the state-machine function reads.

/// The value for each key. Other keys are never looked up.
pub const fn table<T: Copy, const N: usize>(mut entries: &[(u16, T)]) -> [T; N] {
    let mut table = [entries[0].1; N];
    while let [(key, value), rest @ ..] = entries {
        table[*key as usize] = *value;
        entries = rest;
    }
    table
}

/// The arm of the first case that has the frame and the lexeme. An empty list has them all.
pub const fn grid<const LEXEMES: usize, const FRAMES: usize>(
    otherwise: u8,
    mut cases: &[(&[u16], &[u16], u8)],
) -> [[u8; LEXEMES]; FRAMES] {
    let mut grid = [[otherwise; LEXEMES]; FRAMES];
    while let [earlier @ .., (frames, lexemes, arm)] = cases {
        let mut row = 0;
        while row < if frames.is_empty() { FRAMES } else { frames.len() } {
            let frame = if frames.is_empty() { row } else { frames[row] as usize };
            if lexemes.is_empty() {
                grid[frame] = [*arm; LEXEMES];
            }
            let mut rest = *lexemes;
            while let [lexeme, later @ ..] = rest {
                grid[frame][*lexeme as usize] = *arm;
                rest = later;
            }
            row += 1;
        }
        cases = earlier;
    }
    grid
}
