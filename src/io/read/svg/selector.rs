//! The selectors of CSS.

use std::cell::Cell;

use roxmltree::Node;

use super::css::split;

/// The deepest nesting of `:not` and its kin, and the most combinators.
const MAX_DEPTH: usize = 8;
const MAX_COMPOUNDS: usize = 32;

/// These hold of no element of a still picture.
const STATES: [&str; 9] =
    ["hover", "active", "focus", "focus-within", "focus-visible", "visited", "target", "checked", "disabled"];

enum Condition {
    Kind(String),
    /// A name, an operator such as `~`, or `=` for equality, and a value.
    Attribute(String, Option<(char, String)>),
    AnyOf(Vec<Selector>),
    NoneOf(Vec<Selector>),
    /// Its place among its siblings is `step * n + first`.
    Nth {
        step: i64,
        first: i64,
        is_from_the_end: bool,
        is_by_kind: bool,
    },
    Root,
    Empty,
}

/// Compounds from left to right, each after the combinator that leads to it.
pub(super) struct Selector {
    compounds: Vec<(char, Vec<Condition>)>,
    /// How many ids it names, how many classes and the like, and how many kinds.
    pub(super) specificity: [usize; 3],
}

/// Splits a name off the start of a text.
fn name(text: &mut &str) -> Option<String> {
    let mut name = String::new();
    let mut letters = text.chars();
    loop {
        *text = letters.as_str();
        match letters.next() {
            Some('\\') => name.push(letters.next().filter(|c| !c.is_ascii_hexdigit())?),
            Some(c) if c.is_alphanumeric() || "-_".contains(c) || !c.is_ascii() => name.push(c),
            _ => return Some(name).filter(|name| !name.is_empty()),
        }
    }
}

/// Splits off what is in the brackets that a text starts with.
fn bracketed<'a>(text: &mut &'a str, end: &'static str) -> Option<&'a str> {
    let whole = split(text, end).next()?;
    let inner = &text[1..whole.len().max(1)];
    *text = text[whole.len()..].trim_start().strip_prefix(end)?;
    Some(inner.trim())
}

impl Selector {
    pub(super) fn parse(text: &str) -> Option<Self> {
        Self::nested(text, 0)
    }

    fn nested(mut text: &str, depth: usize) -> Option<Self> {
        let mut selector = Self { compounds: vec![(' ', Vec::new())], specificity: [0; 3] };
        while let Some(c) =
            text.chars().next().filter(|_| depth < MAX_DEPTH && selector.compounds.len() < MAX_COMPOUNDS)
        {
            if c.is_whitespace() || ">+~".contains(c) {
                let combinator = text.trim_start().chars().next().filter(|c| ">+~".contains(*c));
                text = text.trim_start()[usize::from(combinator.is_some())..].trim_start();
                selector.compounds.push((combinator.unwrap_or(' '), Vec::new()));
            } else {
                let (tests, weight) = tests(&mut text, depth)?;
                selector.compounds.last_mut()?.1.extend(tests);
                selector.specificity = std::array::from_fn(|i| selector.specificity[i] + weight[i]);
            }
        }
        text.is_empty().then_some(selector)
    }

    /// A class or an id that each element it matches must have.
    pub(super) fn key(&self) -> Option<&str> {
        self.compounds.last()?.1.iter().find_map(|test| match test {
            Condition::Attribute(name, Some((operator, value)))
                if [("class", '~'), ("id", '=')].contains(&(name, *operator)) =>
            {
                Some(&**value)
            }
            _ => None,
        })
    }

    /// Each test takes one of some steps. Without any left, nothing matches.
    pub(super) fn matches(&self, node: Node<'_, '_>, steps: &Cell<usize>) -> bool {
        ends_at(&self.compounds, node, steps)
    }
}

/// Those of one simple selector, and its specificity.
fn tests(text: &mut &str, depth: usize) -> Option<(Vec<Condition>, [usize; 3])> {
    let first = text.chars().next()?;
    if "*#.:".contains(first) {
        *text = &text[1..];
    }
    let one =
        |test: Condition, rank: usize| Some((vec![test], std::array::from_fn(|i| usize::from(i == rank))));
    match first {
        '*' => Some((Vec::new(), [0; 3])),
        '#' => one(Condition::Attribute("id".to_owned(), Some(('=', name(text)?))), 0),
        '.' => one(Condition::Attribute("class".to_owned(), Some(('~', name(text)?))), 1),
        '[' => {
            let mut inner = bracketed(text, "]")?;
            let name = name(&mut inner)?;
            let Some((operator, value)) = inner.split_once('=') else {
                return one(Condition::Attribute(name, None), 1).filter(|_| inner.is_empty());
            };
            let operator = operator
                .trim()
                .chars()
                .next()
                .map_or(Some('='), |c| Some(c).filter(|&c| "~|^$*".contains(c)))?;
            let [value] = Vec::from_iter(split(value, " "))[..] else { return None };
            one(Condition::Attribute(name, Some((operator, value.trim_matches(['"', '\'']).to_owned()))), 1)
        }
        ':' if text.starts_with(':') => {
            *text = &text[1..];
            name(text).and(one(Condition::AnyOf(Vec::new()), 2))
        }
        ':' => pseudo_class(
            &name(text)?.to_ascii_lowercase(),
            if text.starts_with('(') { bracketed(text, ")")? } else { "" },
            depth,
        ),
        _ => one(Condition::Kind(name(text)?), 2),
    }
}

fn pseudo_class(name: &str, argument: &str, depth: usize) -> Option<(Vec<Condition>, [usize; 3])> {
    let is_by_kind = name.ends_with("-of-type");
    let nth = |[step, first]: [i64; 2], is_from_the_end| Condition::Nth {
        step,
        first,
        is_from_the_end,
        is_by_kind,
    };
    let tests = match name.strip_suffix("-child").or(name.strip_suffix("-of-type")).unwrap_or(name) {
        "not" | "is" | "where" => {
            let all = split(argument, ",")
                .map(|one| Selector::nested(one, depth + 1))
                .collect::<Option<Vec<_>>>()?;
            let specificity =
                all.iter().map(|one| one.specificity).max().filter(|_| name != "where").unwrap_or_default();
            return Some((
                vec![if name == "not" { Condition::NoneOf(all) } else { Condition::AnyOf(all) }],
                specificity,
            ));
        }
        "root" => vec![Condition::Root],
        "empty" => vec![Condition::Empty],
        "first" => vec![nth([0, 1], false)],
        "last" => vec![nth([0, 1], true)],
        "only" => vec![nth([0, 1], false), nth([0, 1], true)],
        end @ ("nth" | "nth-last") => vec![nth(progression(argument)?, end == "nth-last")],
        state if STATES.contains(&state) => vec![Condition::AnyOf(Vec::new())],
        _ => return None,
    };
    Some((tests, [0, 1, 0]))
}

/// The step and the first of `2n + 1`.
fn progression(text: &str) -> Option<[i64; 2]> {
    let text = text.to_ascii_lowercase().replace(' ', "").replace("odd", "2n+1").replace("even", "2n");
    let (step, first) = text.split_once('n').unwrap_or(("0", &text));
    let step = if ["", "+", "-"].contains(&step) { format!("{step}1") } else { step.to_owned() };
    Some([
        step.parse::<i32>().ok()?.into(),
        if first.is_empty() { 0 } else { first.parse::<i32>().ok()?.into() },
    ])
}

fn takes_a_step(steps: &Cell<usize>) -> bool {
    steps.replace(steps.get().saturating_sub(1)) > 0
}

fn ends_at(compounds: &[(char, Vec<Condition>)], node: Node<'_, '_>, steps: &Cell<usize>) -> bool {
    let Some(((combinator, tests), before)) = compounds.split_last() else { return true };
    let next = if " >".contains(*combinator) { Node::parent_element } else { Node::prev_sibling_element };
    let others = std::iter::successors(next(&node), next).take(if ">+".contains(*combinator) {
        1
    } else {
        usize::MAX
    });
    takes_a_step(steps)
        && tests.iter().all(|test| takes_a_step(steps) && passes(test, node, steps))
        && (before.is_empty()
            || others.take_while(|_| steps.get() > 0).any(|other| ends_at(before, other, steps)))
}

fn passes(test: &Condition, node: Node<'_, '_>, steps: &Cell<usize>) -> bool {
    match test {
        Condition::Kind(kind) => node.tag_name().name().eq_ignore_ascii_case(kind),
        Condition::Attribute(name, wanted) => node.attribute(&**name).is_some_and(|found| match wanted {
            None => true,
            Some(('~', value)) => found.split_ascii_whitespace().any(|word| word == value),
            Some(('|', value)) => {
                found.strip_prefix(value).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
            }
            Some(('^', value)) => !value.is_empty() && found.starts_with(value),
            Some(('$', value)) => !value.is_empty() && found.ends_with(value),
            Some(('*', value)) => !value.is_empty() && found.contains(value),
            Some((_, value)) => found == value,
        }),
        Condition::AnyOf(all) => all.iter().any(|one| one.matches(node, steps)),
        Condition::NoneOf(all) => !all.iter().any(|one| one.matches(node, steps)),
        &Condition::Nth { step, first, is_from_the_end, is_by_kind } => {
            let next = if is_from_the_end { Node::next_sibling_element } else { Node::prev_sibling_element };
            let siblings = std::iter::successors(Some(node), next).take_while(|_| takes_a_step(steps));
            let counted = siblings.filter(|other| !is_by_kind || other.tag_name() == node.tag_name());
            let past = counted.take(if step > 0 { usize::MAX } else { first.max(0) as usize + 1 }).count()
                as i64
                - first;
            past == 0 || (step != 0 && past % step == 0 && past / step > 0)
        }
        Condition::Root => node.parent_element().is_none(),
        Condition::Empty => !node.has_children(),
    }
}
