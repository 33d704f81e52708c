//! Keeping text text.

/// Text for XML or HTML, in an element or in double quotes. What XML forbids becomes a space.
pub(super) fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '<' | '>' | '"' => format!("&#{};", u32::from(c)),
        _ if c.is_control() || ['\u{FFFE}', '\u{FFFF}'].contains(&c) => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}
