//! The cascade, for the properties that decide what is drawn and where.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use roxmltree::{Document, Node};

use super::css::{Declaration, declarations, split, without_comments};
use super::names::{attribute, name};
use super::selector::Selector;
use crate::bulk::{Reorder, ascending};
use crate::io::bytes::text;
use crate::io::error::Fault;
use crate::io::read::content::Skipped;

const INHERITED: [&str; 11] = [
    "visibility",
    "fill",
    "fill-opacity",
    "fill-rule",
    "stroke",
    "stroke-opacity",
    "stroke-width",
    "marker",
    "marker-start",
    "marker-mid",
    "marker-end",
];

/// These may be given as attributes too.
const PLAIN: [&str; 10] = [
    "display",
    "opacity",
    "overflow",
    "clip-path",
    "mask",
    "filter",
    "font-size",
    "transform-origin",
    "transform-box",
    "font",
];

/// These are read from attributes by their own rules, unless CSS gives them.
const GEOMETRIC: [&str; 14] = [
    "x",
    "y",
    "width",
    "height",
    "cx",
    "cy",
    "r",
    "rx",
    "ry",
    "d",
    "transform",
    "translate",
    "rotate",
    "scale",
];

/// Matching selectors may take so many steps, and so many more for each byte of the file.
const STEPS: usize = 1 << 25;
const STEPS_A_BYTE: usize = 16;

/// The most variables that one value may use, with those that they use, and the most bytes that it may come to.
const MAX_SUBSTITUTIONS: usize = 32;
const MAX_VALUE: usize = 1 << 16;

/// The deepest nesting of `@media` and its kin.
const MAX_DEPTH: usize = 8;

/// The rules of a drawing's style sheets that set any of those properties.
#[derive(Default)]
pub(super) struct Sheet {
    rules: Vec<(Selector, Rc<[Declaration]>)>,
    /// The numbers of those that need each class or id. Those that need none are under the empty name.
    by_key: HashMap<String, Vec<usize>>,
    steps: Cell<usize>,
}

/// The values that one element has.
#[derive(Default)]
pub(super) struct Style {
    own: HashMap<String, String>,
    parent: Option<Rc<Style>>,
}

fn matters(property: &str) -> bool {
    INHERITED.contains(&property)
        || PLAIN.contains(&property)
        || GEOMETRIC.contains(&property)
        || property.starts_with("--")
}

impl Style {
    pub(super) fn get(&self, property: &str) -> Option<&str> {
        let is_inherited = INHERITED.contains(&property) || property.starts_with("--");
        let inherited = || self.parent.as_ref()?.get(property);
        let is = |value: &str, word: &str| value.eq_ignore_ascii_case(word);
        match self.own.get(property) {
            Some(value) if is(value, "inherit") => inherited(),
            Some(value) if is(value, "initial") => None,
            Some(value) if !is(value, "unset") && !is(value, "revert") => Some(value),
            _ => is_inherited.then(inherited).flatten(),
        }
    }

    pub(super) fn is(&self, property: &str, word: &str) -> bool {
        self.get(property).is_some_and(|value| value.eq_ignore_ascii_case(word))
    }

    /// Whether a property has a value other than `none`.
    pub(super) fn has(&self, property: &str) -> bool {
        self.get(property).is_some() && !self.is(property, "none")
    }

    pub(super) fn is_zero(&self, property: &str) -> bool {
        self.get(property).is_some_and(is_zero)
    }

    /// Whether its fill or its stroke can be seen. A fill is black unless it is given.
    pub(super) fn paints(&self, paint: &str) -> bool {
        let colour =
            self.get(paint).unwrap_or(if paint == "fill" { "black" } else { "none" }).to_ascii_lowercase();
        let alpha = match (colour.strip_prefix('#'), colour.strip_suffix(')')) {
            (Some(digits), _) if [4, 8].contains(&digits.len()) => digits.get(digits.len() * 3 / 4..),
            (_, Some(call)) if call.starts_with(['r', 'h']) => {
                call.split([',', '/', ' ', '(']).filter(|word| !word.is_empty()).nth(4)
            }
            _ => None,
        };
        !["none", "transparent"].contains(&colour.as_str())
            && !alpha.is_some_and(is_zero)
            && !self.is_zero(&format!("{paint}-opacity"))
    }

    /// A value with each `var()` in it filled in, unless one has no value.
    fn substituted(&self, value: &str) -> Option<String> {
        let mut value = value.to_owned();
        for _ in 0..MAX_SUBSTITUTIONS {
            let Some(start) = value.find("var(") else { return Some(value) };
            let call = split(&value[start..], ")").next()?;
            let (name, fallback) = call[4..]
                .split_once(',')
                .map_or((&call[4..], None), |(name, fallback)| (name, Some(fallback)));
            let rest = value[start + call.len()..].trim_start().strip_prefix(')')?;
            value = Some([&value[..start], self.get(name.trim()).or(fallback)?.trim(), rest].concat())
                .filter(|value| value.len() < MAX_VALUE)?;
        }
        None
    }
}

fn is_zero(value: &str) -> bool {
    value.trim_end_matches('%').parse().is_ok_and(|number: f64| number <= 0.0)
}

impl Sheet {
    pub(super) fn new(document: &Document<'_>, skipped: &mut Skipped) -> Self {
        let mut sheet =
            Self { steps: Cell::new(STEPS + STEPS_A_BYTE * document.input_text().len()), ..Self::default() };
        for node in document.descendants() {
            skipped.note(
                "style sheets in other files",
                usize::from(node.pi().is_some_and(|pi| pi.target == "xml-stylesheet")),
            );
            if name(node) == "style" && applies(attribute(node, "media").unwrap_or("all"), skipped) {
                sheet.add(
                    &without_comments(&String::from_iter(node.children().filter_map(|child| child.text()))),
                    0,
                    skipped,
                );
            }
        }
        sheet.rules.order_by_key(|(selector, _)| selector.specificity);
        for (i, (selector, _)) in sheet.rules.iter().enumerate() {
            sheet.by_key.entry(selector.key().unwrap_or_default().to_owned()).or_default().push(i);
        }
        sheet
    }

    fn add(&mut self, text: &str, depth: usize, skipped: &mut Skipped) {
        for rule in split(text, ";}") {
            let (head, block) = rule.split_once('{').unwrap_or((rule, ""));
            let word = head
                .split(|c: char| c.is_whitespace() || "(\"'".contains(c))
                .next()
                .unwrap_or_default()
                .to_ascii_lowercase();
            match word.as_str() {
                "@media" | "@supports" | "@layer" if depth < MAX_DEPTH => {
                    if word != "@media" || applies(&head[word.len()..], skipped) {
                        self.add(block, depth + 1, skipped);
                    }
                }
                "@font-face" | "@charset" | "@namespace" | "@page" => {}
                _ if word.starts_with('@') => skipped.note(format!("the CSS rule {}", text::quote(&word)), 1),
                _ => {
                    skipped.note(
                        "nested CSS rules",
                        usize::from(split(block, ";}").any(|part| part.contains('{'))),
                    );
                    let block: Rc<[_]> =
                        declarations(block).filter(|declaration| matters(&declaration.name)).collect();
                    for selector in split(head, ",").filter(|_| !block.is_empty()) {
                        match Selector::parse(selector) {
                            Some(selector) => self.rules.push((selector, block.clone())),
                            None => skipped.note(format!("the CSS selector {}", text::quote(selector)), 1),
                        }
                    }
                }
            }
        }
    }

    pub(super) fn style(&self, node: Node<'_, '_>, parent: &Rc<Style>) -> Result<Rc<Style>, Fault> {
        let keys = node
            .attribute("class")
            .unwrap_or_default()
            .split_ascii_whitespace()
            .chain(node.attribute("id"))
            .chain([""]);
        let rules = ascending(keys.filter_map(|key| self.by_key.get(key)).flatten().copied());
        let matching = rules
            .into_iter()
            .map(|i| &self.rules[i])
            .filter(|(selector, _)| selector.matches(node, &self.steps));
        let inline = Vec::from_iter(
            declarations(&without_comments(attribute(node, "style").unwrap_or_default()))
                .filter(|it| matters(&it.name)),
        );
        let mut all = Vec::from_iter(matching.flat_map(|(_, block)| block.iter()).chain(&inline));
        all.order_by_key(|declaration| declaration.is_important);
        self.steps.update(|steps| {
            steps.saturating_sub(all.iter().map(|declaration| 4 + declaration.value.len() / 16).sum())
        });
        if self.steps.get() == 0 {
            return Err(Fault::content("its style sheets take too many steps to apply"));
        }

        let attributes = node.attributes().map(|attribute| (attribute.name(), attribute.value().trim()));
        let attributes = attributes.filter(|(name, _)| INHERITED.contains(name) || PLAIN.contains(name));
        let given = attributes.chain(all.iter().map(|declaration| (&*declaration.name, &*declaration.value)));
        let mut style = Style {
            own: given.map(|(name, value)| (name.to_owned(), value.to_owned())).collect(),
            parent: Some(parent.clone()),
        };
        let variable = style.own.iter().filter(|(_, value)| value.contains("var("));
        let filled = Vec::from_iter(variable.map(|(name, value)| {
            (name.clone(), style.substituted(value).unwrap_or_else(|| "unset".to_owned()))
        }));
        style.own.extend(filled);
        Ok(style.into())
    }
}

/// Whether a list of media has the screen. Conditions on it cannot be judged.
fn applies(media: &str, skipped: &mut Skipped) -> bool {
    let is_plain = |query: &str| {
        ["", "all", "screen", "only screen"].iter().any(|name| query.trim().eq_ignore_ascii_case(name))
    };
    let applies = media.split(',').any(is_plain);
    skipped.note(
        "CSS rules under conditions of @media",
        usize::from(!applies && !media.trim().eq_ignore_ascii_case("print")),
    );
    applies
}
