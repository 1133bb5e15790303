//! Cuts from the run time and the templates what a module does not need.
//!
//! A comment `// only with: tree|values` keeps the next item, field, arm or statement only where
//! the condition holds, and `// only without: …` only where it does not. Code of the second kind
//! may stand under `#[cfg(false)]`, which hides it from `qg` itself. The sources are laid out by
//! rustfmt, so indentation tells where such a piece ends.

/// The lines of `source` that a module keeps. `holds` judges a condition.
pub(crate) fn trim<'a>(source: &'a str, holds: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    let lines: Vec<_> = source.lines().collect();
    let (mut kept, mut at) = (Vec::<&str>::new(), 0);
    while let Some(&line) = lines.get(at) {
        let code = line.trim_start();
        let is_wanted = match code.split_once(": ") {
            Some(("// only with", condition)) => Some(holds(condition)),
            Some(("// only without", condition)) => Some(!holds(condition)),
            _ if code == "#[cfg(false)]" => Some(true),
            _ if code == "#[cfg(test)]" || code.starts_with("use crate::runtime::") => Some(false),
            _ => None,
        };

        match is_wanted {
            Some(true) => at += 1,
            Some(false) => {
                // Its documentation goes with it, on whichever side of the comment that stands.
                while kept.pop_if(|last| is_prefix(last)).is_some() {}
                at += extent(&lines[at..]);
            }
            None => {
                keep(&mut kept, line);
                at += 1;
            }
        }
    }
    kept.pop_if(|last| last.is_empty());
    kept
}

/// Adds a line, but leaves no blank line where a cut has made it pointless.
fn keep<'a>(kept: &mut Vec<&'a str>, line: &'a str) {
    if line.trim_start().starts_with('}') {
        kept.pop_if(|last| last.is_empty());
    }
    let is_open = kept.last().is_none_or(|last| last.is_empty() || last.ends_with('{'));
    if !(line.is_empty() && is_open) {
        kept.push(line);
    }
}

/// Whether a line is a comment or an attribute on what follows.
pub(super) fn is_prefix(line: &str) -> bool {
    let code = line.trim_start();
    (code.starts_with("//") && !code.starts_with("//!"))
        || (code.starts_with("#[") && code.ends_with(']'))
}

/// The items, fields, arms or statements that `lines` consist of.
pub(crate) fn pieces<'a>(mut lines: &'a [&'a str]) -> impl Iterator<Item = &'a [&'a str]> {
    std::iter::from_fn(move || {
        lines =
            &lines[lines.iter().position(|line| !line.is_empty() && !line.starts_with("//!"))?..];
        lines.split_off(..extent(lines))
    })
}

/// How many lines the first item, field, arm or statement has, with its comments and attributes.
fn extent(lines: &[&str]) -> usize {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let head = lines.iter().take_while(|line| is_prefix(line)).count();
    let Some(depth) = lines.get(head).map(|line| indent(line)) else {
        return head;
    };

    // A word of a template can stand for whole lines, and then has no indentation.
    let continues = |line: &&&str| {
        let code = line.trim_start();
        let closes = code.starts_with(['}', ')', ']', '{', '>', '|']) || code == "where";
        code.is_empty()
            || line.starts_with('$')
            || indent(line) > depth
            || (indent(line) == depth && closes)
    };
    let rest = &lines[head + 1..];
    let taken = &rest[..rest.iter().take_while(continues).count()];
    head + 1 + taken.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1)
}

#[cfg(test)]
mod tests {
    use super::trim;

    const SOURCE: &str = "\
impl A {
    /// Kept or cut with its function.
    // only with: a
    #[inline]
    fn f(
        x: u8,
    ) -> u8 {
        let y = x;

        y
    }

    fn g() {
        // only without: a
        #[cfg(false)]
        let z =
            1;
        h();
    }
}";

    #[test]
    fn a_condition_covers_one_whole_piece() {
        let without = trim(SOURCE, &|_| false).join("\n");
        assert_eq!(
            without,
            "impl A {\n    fn g() {\n        let z =\n            1;\n        h();\n    }\n}"
        );

        let with = trim(SOURCE, &|_| true).join("\n");
        assert!(with.contains("its function.\n    #[inline]\n    fn f("));
        assert!(with.ends_with("    fn g() {\n        h();\n    }\n}"));
    }
}
