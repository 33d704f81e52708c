//! The names of elements and of attributes.

use roxmltree::Node;

/// In any namespace, and in either case.
pub(super) fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    let is_plain = |namespace: &str| namespace == "http://www.w3.org/1999/xlink";
    let mut attributes = node.attributes().filter(|attribute| attribute.namespace().is_none_or(is_plain));
    attributes
        .find(|attribute| attribute.name().eq_ignore_ascii_case(name))
        .map(|attribute| attribute.value())
}

/// In lower case; empty if it belongs to another vocabulary than SVG.
pub(super) fn name(node: Node<'_, '_>) -> String {
    let is_svg = node
        .tag_name()
        .namespace()
        .is_none_or(|namespace| namespace.eq_ignore_ascii_case("http://www.w3.org/2000/svg"));
    if is_svg { node.tag_name().name().to_ascii_lowercase() } else { String::new() }
}
