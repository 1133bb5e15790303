//! What completion and hover say of each directive.

const DESCRIPTIONS: &[(&str, &str)] = &[
    ("%token", "Declares a token: a name, then its literal or pattern"),
    ("%tokens", "Declares tokens that are spelled as they are named"),
    ("%skip", "Text that is dropped between tokens; it replaces the default, white space"),
    ("%pattern", "Names a part of a pattern, for `(?&name)`"),
    ("%until", "The token goes on through the first match of this closer"),
    ("%nested", "The token goes on through its closer, counting inner openers"),
    ("%before", "The token counts only if this follows it"),
    ("%not_before", "The token counts only if this does not follow it"),
    ("%ignorecase", "Makes these tokens, or all literals, case-insensitive"),
    ("%contextual", "These tokens, or all, match only where the parser can take them"),
    ("%tight", "Nothing is skipped between the symbols of these rules"),
    ("%indent", "Declares the line end, indent and dedent tokens of the off-side rule"),
    ("%except", "Between these pairs of tokens, line ends are skipped"),
    ("%external", "A hook in Rust scans these tokens"),
    ("%bytes", "The input is bytes, and patterns match bytes"),
    ("%silent", "These tokens bear no value unless they are labelled"),
    ("%name", "What messages call a token or a rule"),
    ("%actions", "Declares actions that need no `@`"),
    ("%start", "The rules that parsing can start from; the first is the default"),
    ("%include", "The rules and directives of another file, relative to this one"),
    ("%left", "A precedence level that groups to the left"),
    ("%right", "A precedence level that groups to the right"),
    ("%nonassoc", "A precedence level whose operators do not chain"),
    ("%precedence", "A precedence level that settles nothing within itself"),
    ("%prec", "Gives this term the level of a token or a name"),
    ("%shift", "`%shift A on T`: in context `A`, read `T`"),
    ("%reduce", "`%reduce A on T`: in context `A`, end the term before `T`"),
    ("%reject", "`%reject A on T`: in context `A`, `T` is a syntax error"),
    ("%fork", "`%fork A on T`: in context `A`, follow every choice side by side"),
    ("%prefer", "Of two readings, keeps the one that ends in the action listed first"),
    ("%resume", "After these actions, syntax errors are reported again at once"),
    ("%eager", "Where no choice is left, acts before it reads the next token"),
    ("%default", "`%default shift` or `%default fork` settles every other conflict"),
    ("%empty", "The empty word"),
];

pub(super) fn description(directive: &str) -> Option<&'static str> {
    DESCRIPTIONS.iter().find(|(name, _)| *name == directive).map(|(_, text)| *text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_directive_is_described() {
        for directive in crate::front::syntax::DIRECTIVES {
            assert!(super::description(directive).is_some(), "{directive}");
        }
    }
}
