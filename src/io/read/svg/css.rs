//! The syntax of CSS. What is not understood ends where the syntax says, and takes nothing after it along.

/// The parts of a text between the marks that are in no string or bracket. A block in braces ends a part too,
/// if `}` is one of the marks.
pub(super) fn split<'a>(text: &'a str, marks: &'a str) -> impl Iterator<Item = &'a str> {
    let mut depth = 0usize;
    let mut quote = None;
    let mut is_escaped = false;
    let is_a_mark = move |c: char| {
        match (c, quote) {
            _ if std::mem::take(&mut is_escaped) => return false,
            ('\\', _) => is_escaped = true,
            (_, Some(open)) => quote = Some(open).filter(|&open| c != open && c != '\n'),
            ('"' | '\'', _) => quote = Some(c),
            ('(' | '[' | '{', _) => depth += 1,
            (')' | ']' | '}', _) => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && quote.is_none() && marks.contains(c)
    };
    text.split(is_a_mark).map(str::trim).filter(|part| !part.is_empty())
}

pub(super) fn without_comments(text: &str) -> String {
    let mut bare = String::new();
    let mut quote = None;
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        if quote.is_none() && rest.starts_with("/*") {
            rest = rest[2..].split_once("*/").map_or("", |(_, after)| after);
            continue;
        }
        quote = match quote {
            None => Some(c).filter(|c| ['"', '\''].contains(c)),
            open => open.filter(|&open| c != open && c != '\n'),
        };
        bare.push(c);
        rest = &rest[c.len_utf8()..];
    }
    bare.replace("<!--", " ").replace("-->", " ")
}

pub(super) struct Declaration {
    /// In lower case, unless it is a variable.
    pub(super) name: String,
    pub(super) value: String,
    pub(super) is_important: bool,
}

pub(super) fn declarations(block: &str) -> impl Iterator<Item = Declaration> {
    split(block, ";}").filter_map(|declaration| {
        let (name, value) = declaration.split_once(':')?;
        let important =
            value.rsplit_once('!').filter(|(_, word)| word.trim().eq_ignore_ascii_case("important"));
        let name =
            if name.starts_with("--") { name.trim().to_owned() } else { name.trim().to_ascii_lowercase() };
        Some(Declaration {
            name,
            value: important.map_or(value, |(value, _)| value).trim().to_owned(),
            is_important: important.is_some(),
        })
    })
}

/// The name and the arguments of each function in a value such as `scale(2) rotate(3deg)`.
pub(super) fn functions(value: &str) -> impl Iterator<Item = Option<(String, &str)>> {
    split(value, ")").map(|call| {
        call.split_once('(').map(|(name, arguments)| {
            (name.trim_matches([' ', ',', '\t', '\n']).to_ascii_lowercase(), arguments)
        })
    })
}
