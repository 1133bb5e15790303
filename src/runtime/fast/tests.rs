use super::{Keywords, end_of_closer, end_of_echo, end_of_nest, scan_to, vector, word};

/// Each test of a kind of chunk finds each byte at each place, among the worst neighbours.
macro_rules! chunk_test {
    ($name:ident, $module:ident) => {
        #[test]
        fn $name() {
            use $module::{CHUNK, Chunk, Marks};
            let tests: [(fn(Chunk) -> Marks, fn(u8) -> bool); 7] = [
                (|it| it.is(b'"'), |byte| byte == b'"'),
                (|it| it.is(0) | it.is(0x7f), |byte| byte == 0 || byte == 0x7f),
                (|it| it.within(0, 0x1f), |byte| byte < 0x20),
                (|it| it.within(b'a', 0x7f), |byte| (b'a'..0x80).contains(&byte)),
                (|it| !it.within(b'0', b'9'), |byte| !byte.is_ascii_digit()),
                (|it| !it.letters(), |byte| !byte.is_ascii_alphabetic()),
                (|it| it.non_ascii(), |byte| byte >= 0x80),
            ];
            for index in 0..CHUNK {
                let mut bytes = [b' '; CHUNK];
                assert_eq!(Chunk::new(bytes).first_other_than(b' '), None);
                bytes[index] = b' ' ^ (1 << (index % 8));
                assert_eq!(Chunk::new(bytes).first_other_than(b' '), Some(index));
            }
            for (marks, holds) in tests {
                for (other, byte) in (0..=255).flat_map(|a| (0..=255).map(move |b| (a, b))) {
                    let mut bytes = [other; CHUNK];
                    bytes[usize::from(other ^ byte) % CHUNK] = byte;
                    let first = bytes.iter().position(|&it| holds(it));
                    assert_eq!(Chunk::first(marks(Chunk::new(bytes))), first, "{bytes:?}");
                }
            }
        }
    };
}

chunk_test!(words_mark_the_right_bytes, word);
chunk_test!(vectors_mark_the_right_bytes, vector);

#[test]
fn a_scan_stops_within_the_text_or_gives_nothing() {
    for length in 0..40 {
        let digits = "7".repeat(length);
        let scan = |text: &str| scan_to(text.as_bytes(), 0, |it| !it.within(b'0', b'9'));
        assert_eq!(scan(&digits), None);
        assert_eq!(scan(&(digits + ";")), Some(length));
    }
}

#[test]
fn closers_are_found_past_false_starts() {
    assert_eq!(end_of_closer(b"/* a * b **/ c */ and more", 2, b"*/"), Some(12));
    assert_eq!(end_of_closer(b"/* a *", 2, b"*/"), None);
    assert_eq!(end_of_nest(b"(* a (*) b *) *) c *) and more", 2, b"(*", b"*)"), Some(16));
    assert_eq!(end_of_nest(b"(* a (* b *)", 2, b"(*", b"*)"), None);
    assert_eq!(end_of_echo(b"[=[ ]] ]==] ]=] ]=]", 3, 1, |it| it == b'=', b"]", b"]"), Some(15));
}

#[test]
fn a_keyword_is_only_the_whole_name() {
    const WORDS: &[(&str, u16)] = &[("if", 10), ("function", 11), ("interface", 12)];
    let find = |ignores_case, name: &str| {
        let keywords = Keywords::<64>::new(0x9e37_79b9_7f4a_7c15, ignores_case, WORDS);
        let text = format!("({name} and more text");
        keywords.find(text.as_bytes(), 1, 1 + name.len(), 9).unwrap().0
    };
    assert_eq!(["if", "function", "interface"].map(|it| find(false, it)), [10, 11, 12]);
    assert_eq!(["IF", "Function", "interFace"].map(|it| find(true, it)), [10, 11, 12]);
    for name in ["i", "iff", "IF", "functions", "interfac", "interfaces", "interfacé"] {
        assert_eq!(find(false, name), 9, "{name}");
    }
}
