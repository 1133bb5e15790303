use super::*;

const EXAMPLES: [&str; 5] = [
    include_str!("../../../qg-examples/arithmetic.qg"),
    include_str!("../../../qg-examples/calculator.qg"),
    include_str!("../../../qg-examples/hopkins.qg"),
    include_str!("../../../qg-examples/json.qg"),
    include_str!("../../../qg-examples/lua.qg"),
];

#[test]
fn the_examples_read_without_a_diagnostic() {
    for text in EXAMPLES {
        let (grammar, diagnostics) = read(text);
        assert_eq!(diagnostics, []);
        assert_eq!(check_deterministic(&grammar.unwrap()), []);
    }
}
