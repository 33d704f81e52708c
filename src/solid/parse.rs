//! Boolean expressions as text.

use std::fmt;
use std::ops::Range;

use super::expression::{Expression, Operation, Step};
use crate::model::Operand;

/// A message lists so many operands, to stay short.
const MAX_LISTED: usize = 8;

/// A mistake in the text of an expression. It is shown under the text, with a pointer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ExpressionError {
    text: String,
    span: Range<usize>,
    message: String,
}

impl ExpressionError {
    /// The bytes of the text that are at fault. It is empty where something is missing.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for ExpressionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [before, width] = [0..self.span.start, self.span()].map(|range| self.text[range].chars().count());
        let text = self.text.replace(char::is_control, " ");
        write!(f, "{}\n  {text}\n  {}{}", self.message, " ".repeat(before), "^".repeat(width.max(1)))
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    names: Vec<&'a str>,
}

impl Expression {
    /// Reads an expression over as many operands as there are `names`.
    ///
    /// An operand is its [letters](Operand::letters), or else its name, which may be put in quotes.
    /// From the tightest to the loosest, the operators are `!`, `-`, `&`, `^` and `|`, as in Rust. The words
    /// `union`, `intersection`, `difference` (the first less the rest), `xor` and `atleast(K)` range over
    /// all the operands, or over a list, as in `union(a, b)` and `atleast(2, a, b, c)`.
    ///
    /// ```
    /// use cochain::Expression;
    ///
    /// assert!(Expression::parse("(a | roof) - b", &["walls", "door", "roof"]).is_ok());
    /// assert_eq!(Expression::parse("a - zed", &["walls"]).unwrap_err().span(), 4..7);
    /// ```
    ///
    /// # Errors
    /// At the first mistake.
    pub fn parse(text: &str, names: &[impl AsRef<str>]) -> Result<Self, ExpressionError> {
        let mut parser = Parser { text, at: 0, names: names.iter().map(AsRef::as_ref).collect() };
        // What waits for its right-hand side: an operation, or the place of an open bracket.
        let mut steps = Vec::new();
        let mut waiting = Vec::<Result<Operation, usize>>::new();
        let flush =
            |waiting: &mut Vec<Result<Operation, usize>>, steps: &mut Vec<Step>, loosest: Operation| {
                while let Some(Ok(operation)) =
                    waiting.pop_if(|last| last.is_ok_and(|operation| operation >= loosest))
                {
                    steps.push(Step::Combine(operation));
                }
            };
        loop {
            loop {
                if parser.eat('(') {
                    waiting.push(Err(parser.at - 1));
                } else if parser.longest_name() == 0 && parser.eat('!') {
                    steps.extend(Self::everything().steps);
                    waiting.push(Ok(Operation::Outside));
                } else {
                    break;
                }
            }
            steps.extend(parser.term()?.steps);
            while parser.eat(')') {
                flush(&mut waiting, &mut steps, Operation::Or);
                if waiting.pop().is_none() {
                    return Err(parser.fault(parser.at - 1..parser.at, "this bracket was never opened"));
                }
            }
            let operations =
                [('|', Operation::Or), ('^', Operation::Xor), ('&', Operation::And), ('-', Operation::Minus)];
            let Some((_, operation)) = operations.into_iter().find(|(symbol, _)| parser.eat(*symbol)) else {
                break;
            };
            flush(&mut waiting, &mut steps, operation);
            waiting.push(Ok(operation));
        }
        flush(&mut waiting, &mut steps, Operation::Or);
        match waiting.pop() {
            _ if !parser.rest().is_empty() => Err(parser.expected("one of | & - ^")),
            Some(Err(open)) => Err(parser.fault(open..open + 1, "this bracket is never closed")),
            _ => Ok(Self { steps }),
        }
    }
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        &self.text[self.at..]
    }

    fn eat(&mut self, symbol: char) -> bool {
        let is_next = self.rest().starts_with(symbol);
        self.at += usize::from(is_next);
        is_next
    }

    /// The letters, digits, dots and underscores that come next.
    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())]
    }

    fn term(&mut self) -> Result<Expression, ExpressionError> {
        let word = self.word();
        if !["union", "intersection", "difference", "xor", "atleast"].contains(&word)
            || self.longest_name() > word.len()
        {
            return self.operand().map(Expression::from);
        }
        self.at += word.len();
        let has_list = self.eat('(');
        let mut operands = Vec::new();
        let mut least = 0;
        if word == "atleast" {
            least = self
                .word()
                .parse()
                .ok()
                .filter(|&k| has_list && k > 0)
                .ok_or_else(|| self.expected("a count from 1 up, as in atleast(2)"))?;
            self.at += self.word().len();
        } else if has_list {
            operands.push(self.operand()?);
        }
        while has_list && !self.eat(')') {
            operands.push(if self.eat(',') {
                self.operand()?
            } else {
                return Err(self.expected("a comma or a closing bracket"));
            });
        }
        if operands.is_empty() {
            operands.extend((0..self.names.len()).map(Operand));
        }
        Ok(match word {
            "union" => Expression::union(operands),
            "intersection" => Expression::intersection(operands),
            "difference" => {
                Expression::union(operands.iter().copied().take(1))
                    - Expression::union(operands.iter().copied().skip(1))
            }
            "xor" => Expression::xor(operands),
            _ => Expression::at_least(least, operands),
        })
    }

    /// The length of the longest name that comes next, whole. Names may hold hyphens and spaces.
    fn longest_name(&mut self) -> usize {
        let rest = self.rest();
        let is_next =
            |name: &&&str| rest.strip_prefix(**name).is_some_and(|after| !after.starts_with(is_in_word));
        self.names.iter().filter(is_next).map(|name| name.len()).max().unwrap_or(0)
    }

    fn operand(&mut self) -> Result<Operand, ExpressionError> {
        let rest = self.rest();
        let start = self.at;
        let quote = rest.chars().next().filter(|c| ['"', '\''].contains(c));
        let name = match quote {
            Some(quote) => {
                rest[1..]
                    .split_once(quote)
                    .ok_or_else(|| self.fault(start..start + 1, "this quote is never closed"))?
                    .0
            }
            None => &rest[..self.word().len().max(self.longest_name())],
        };
        if name.is_empty() {
            return Err(self.expected("an operand"));
        }
        self.at += name.len() + 2 * usize::from(quote.is_some());
        if let Some(operand) = Operand::from_letters(name)
            .filter(|operand| quote.is_none() && operand.index() < self.names.len())
        {
            return Ok(operand);
        }
        let mut named = (0..self.names.len()).filter(|&i| self.names[i] == name).map(Operand);
        let message = match (named.next(), named.next()) {
            (Some(operand), None) => return Ok(operand),
            (Some(a), Some(b)) => {
                format!("both {} and {} are named {name:?}; use those letters", a.letters(), b.letters())
            }
            _ => {
                let known = self
                    .names
                    .iter()
                    .enumerate()
                    .take(MAX_LISTED)
                    .map(|(i, name)| format!("{} ({name})", Operand(i).letters()));
                format!(
                    "no operand is named {name:?}; there are {}{}",
                    Vec::from_iter(known).join(", "),
                    if self.names.len() > MAX_LISTED { ", ..." } else { "" }
                )
            }
        };
        Err(self.fault(start..self.at, message))
    }

    fn expected(&mut self, what: &str) -> ExpressionError {
        let length = self.word().len().max(self.rest().chars().next().map_or(0, char::len_utf8));
        self.fault(self.at..self.at + length, format!("expected {what}"))
    }

    fn fault(&self, span: Range<usize>, message: impl Into<String>) -> ExpressionError {
        ExpressionError { text: self.text.to_owned(), span, message: message.into() }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}
