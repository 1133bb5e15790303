//! Rust text: escaping what comes from a grammar, and laying lines out as rustfmt would.

pub(crate) const WIDTH: usize = 100;
pub(crate) const INDENT: usize = 4;
/// rustfmt breaks calls and chains that are longer than this.
pub(crate) const CALL_WIDTH: usize = 60;

/// A string literal.
pub(crate) fn string(text: &str) -> String {
    format!("{text:?}")
}

/// A string literal, raw where that is safe and spares escapes.
pub(crate) fn raw_string(text: &str) -> String {
    let is_plain = text.chars().all(|it| it == ' ' || it.is_ascii_graphic());
    match (text.contains('\\'), text.contains('"')) {
        (true, false) if is_plain => format!("r\"{text}\""),
        (_, true) if is_plain && !text.contains("\"#") => format!("r#\"{text}\"#"),
        _ => string(text),
    }
}

/// Text that cannot leave a line comment, or reorder it.
pub(crate) fn inert(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\'' | '\\' => character.to_string(),
        _ => character.escape_debug().to_string(),
    };
    text.chars().map(escape).collect()
}

/// Text as code within a doc comment.
pub(crate) fn doc_code(text: &str) -> String {
    format!("`{}`", inert(text).replace('`', "\\x60"))
}

/// Puts as many words on each line as fit `width`.
pub(crate) fn fill(words: impl IntoIterator<Item = String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= width => line.extend([" ", &word]),
            _ => lines.push(word),
        }
    }
    lines
}

/// Gives each parameter of an overlong function signature its own line.
pub(crate) fn wrap_signatures(text: &str) -> String {
    let wrap = |line: &str| {
        let line = line.trim_end();
        let code = line.trim_start();
        let is_signature = ["fn ", "pub fn "].iter().any(|start| code.starts_with(start));
        // rustfmt leaves room for a brace after a signature that has none.
        let width = line.chars().count() + usize::from(line.ends_with(';'));
        let parts = (is_signature && width > WIDTH).then(|| split_parameters(code));
        let Some((head, parameters, tail)) = parts.flatten() else {
            return format!("{line}\n");
        };
        let indent = &line[..line.len() - code.len()];
        if let Some(result) =
            tail.strip_prefix(") ").filter(|_| width == WIDTH + 1 && line.ends_with(';'))
        {
            return format!("{indent}{head}{})\n{indent}{result}\n", parameters.join(", "));
        }
        let parameters: String =
            parameters.iter().map(|it| format!("{indent}    {it},\n")).collect();
        format!("{indent}{head}\n{parameters}{indent}{tail}\n")
    };
    text.lines().map(wrap).collect()
}

/// The signature up to its `(`, its parameters, and the rest from its `)`.
fn split_parameters(signature: &str) -> Option<(&str, Vec<&str>, &str)> {
    let open = signature.find('(')?;
    let (mut depth, mut start, mut parameters) = (0, open + 1, Vec::new());
    for (at, character) in signature.char_indices().skip_while(|&(at, _)| at <= open) {
        match (character, depth) {
            (',' | ')', 0) => {
                parameters.push(signature[start..at].trim());
                start = at + 1;
                if character == ')' {
                    return Some((&signature[..=open], parameters, &signature[at..]));
                }
            }
            ('(' | '<' | '[', _) => depth += 1,
            (')' | '>' | ']', _) => depth -= 1,
            _ => {}
        }
    }
    None
}

/// Whether a line holds a name or a pattern so long that rustfmt has no one way to break it.
pub(crate) fn is_unwieldy(line: &str) -> bool {
    /// rustfmt's limit on the arguments of an attribute.
    const ATTRIBUTE_WIDTH: usize = 70;
    let code = line.trim_start();
    let limit = match code {
        _ if code.starts_with("//") => return false,
        _ if code.starts_with("#[derive") || code.starts_with("#[allow") => WIDTH,
        _ if code.starts_with("#[") => ATTRIBUTE_WIDTH,
        _ if code.starts_with("m.") => {
            WIDTH.min(line.len() - code.len() + CALL_WIDTH + "m.finish()?;".len())
        }
        _ if code.starts_with(')') => WIDTH - 2 * INDENT,
        _ => WIDTH,
    };
    line.len() > limit
}

/// A top-level item, told to stand as it is if rustfmt might break it otherwise.
pub(crate) fn item(text: &str) -> String {
    let text = wrap_signatures(text);
    if !text.lines().any(is_unwieldy) || text.contains("\n#[rustfmt::skip]\n") {
        return text;
    }
    let docs: usize =
        text.split_inclusive('\n').take_while(|line| line.starts_with("///")).map(str::len).sum();
    format!("{}#[rustfmt::skip]\n{}", &text[..docs], &text[docs..])
}

/// The text of what `build` adds to a scope.
pub(crate) fn built(build: impl FnOnce(&mut codegen::Scope)) -> String {
    let mut scope = codegen::Scope::new();
    build(&mut scope);
    item(&scope.to_string())
}

/// An item that holds names from the grammar. Those can be of any length, so rustfmt is told to
/// leave it as it is written.
pub(crate) fn as_written(item: &str) -> String {
    format!("#[rustfmt::skip]\n{}\n", item.trim_end())
}

/// A signature that is indented `depth` times: on one line if it fits, or else with a line for each
/// parameter. `head` ends before the parenthesis, and `tail` starts after the other.
pub(crate) fn signature(head: &str, parameters: &[String], tail: &str, depth: usize) -> String {
    let indent = " ".repeat(depth * INDENT);
    let line = format!("{indent}{head}({}){tail}", parameters.join(", "));
    if line.chars().count() <= WIDTH {
        return line;
    }
    let parameters: String = parameters.iter().map(|it| format!("{indent}    {it},\n")).collect();
    format!("{indent}{head}(\n{parameters}{indent}){tail}")
}
