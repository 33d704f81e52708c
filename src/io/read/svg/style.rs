//! The few properties that decide what is drawn, from attributes, style sheets and `style`.

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};

use super::element::{attribute, name};
use crate::bulk::Reorder;
use crate::io::read::content::Skipped;

const PROPERTIES: [&str; 9] = [
    "display",
    "visibility",
    "fill",
    "stroke",
    "fill-rule",
    "clip-path",
    "mask",
    "transform",
    "transform-origin",
];

/// The rules of a drawing's style sheets that set any of those properties.
pub(super) struct Sheet<'a>(StyleSheet<'a>);

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// These are inherited.
    pub(super) is_invisible: bool,
    pub(super) is_even_odd: bool,
    is_filled: bool,
    is_stroked: bool,
    /// These are not.
    pub(super) is_removed: bool,
    pub(super) is_clipped: bool,
    pub(super) has_css_transform: bool,
}

impl Style {
    /// Whether all that shows of a shape is its fill, whose outline is closed even if its path is not.
    pub(super) fn shows_fill_alone(&self) -> bool {
        self.is_filled && !self.is_stroked
    }

    fn set(&mut self, property: &str, value: &str) {
        let is = |word: &str| value.trim().eq_ignore_ascii_case(word);
        match property {
            _ if is("inherit") => {}
            "display" => self.is_removed = is("none"),
            "visibility" => self.is_invisible = !is("visible"),
            "fill" => self.is_filled = !is("none") && !is("transparent"),
            "stroke" => self.is_stroked = !is("none"),
            "fill-rule" => self.is_even_odd = is("evenodd"),
            "clip-path" | "mask" => self.is_clipped |= !is("none"),
            "transform" | "transform-origin" => self.has_css_transform |= !is("none"),
            _ => {}
        }
    }
}

impl<'a> Sheet<'a> {
    pub(super) fn new(document: &'a Document<'a>, skipped: &mut Skipped) -> Self {
        let mut sheet = StyleSheet::new();
        let styles = document.descendants().filter(|&node| name(node) == "style");
        sheet.rules =
            styles.filter_map(|node| node.text()).flat_map(|text| StyleSheet::parse(text).rules).collect();
        sheet.rules.retain(|rule| {
            rule.declarations.iter().any(|declaration| PROPERTIES.contains(&declaration.name))
        });
        sheet.rules.order_by_key(|rule| rule.selector.specificity());
        // Matching a long chain of ancestors can take exponential time.
        let all = sheet.rules.len();
        sheet.rules.retain(|rule| {
            rule.selector.to_string().replace(" > ", "").replace(" + ", "").matches(' ').count() <= 2
        });
        skipped.note("style rules with over two descendant combinators", all - sheet.rules.len());
        Self(sheet)
    }

    pub(super) fn len(&self) -> usize {
        self.0.rules.len()
    }

    pub(super) fn style(&self, node: Node<'_, '_>, parent: Style) -> Style {
        let mut style = Style { is_removed: false, is_clipped: false, has_css_transform: false, ..parent };
        for attribute in node.attributes().filter(|attribute| attribute.name() != "transform") {
            style.set(attribute.name(), attribute.value());
        }
        let rules = self.0.rules.iter().filter(|rule| rule.selector.matches(&Styled(node)));
        let inline = DeclarationTokenizer::from(attribute(node, "style").unwrap_or_default());
        let mut declarations =
            Vec::from_iter(rules.flat_map(|rule| rule.declarations.iter().copied()).chain(inline));
        declarations.order_by_key(|declaration| declaration.important);
        declarations.iter().for_each(|declaration| style.set(declaration.name, declaration.value));
        style
    }
}

struct Styled<'a>(Node<'a, 'a>);

impl simplecss::Element for Styled<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
