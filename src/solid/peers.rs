//! The operands of an expression that may be combined beforehand, in any order.

use super::expression::{Expression, Operation, Step, Test};
use crate::bulk::ascending;

/// Operands on which an expression depends only through their union, or only through their intersection.
pub(super) struct Peers {
    pub(super) is_a_union: bool,
    pub(super) operands: Vec<usize>,
}

/// The operands that a part of an expression joins by its last operation. A lone operand has none of those.
type Chained = (Option<Operation>, Vec<usize>);

impl Expression {
    pub(super) fn peers(&self) -> Vec<Peers> {
        let (mut stack, mut ended) = (Vec::<Chained>::new(), Vec::<Chained>::new());
        for step in &self.steps {
            let run = match step {
                Step::Operand(operand) => (None, vec![*operand]),
                Step::Count(all, Test::AtLeast(1)) => {
                    ((all.len() != 1).then_some(Operation::Or), all.clone())
                }
                Step::Count(all, Test::AtLeast(k)) if *k == all.len() => (Some(Operation::And), all.clone()),
                Step::Count(..) => (Some(Operation::Xor), Vec::new()),
                Step::Combine(operation) => {
                    let [right, left] = [(); 2].map(|()| stack.pop().unwrap_or_default());
                    // What is taken away, and then more, is a union.
                    let is_less = matches!(operation, Operation::Minus | Operation::Outside);
                    let mut carried = |run: Chained, kind: Operation| match run.0 {
                        Some(own) if own == kind => run.1,
                        None if kind == Operation::Or || kind == Operation::And => run.1,
                        _ => {
                            ended.push(run);
                            Vec::new()
                        }
                    };
                    let mut operands = carried(left, *operation);
                    operands.extend(carried(right, if is_less { Operation::Or } else { *operation }));
                    (Some(*operation), operands)
                }
            };
            stack.push(run);
        }
        let mut uses = Vec::from_iter(self.operands());
        uses.sort_unstable();
        let is_used_once =
            |operand: &usize| uses.get(uses.partition_point(|it| it < operand) + 1) != Some(operand);
        let peers = |(operation, operands): Chained| Peers {
            is_a_union: operation != Some(Operation::And),
            operands: operands.into_iter().filter(is_used_once).collect(),
        };
        ended.into_iter().chain(stack).map(peers).collect()
    }

    /// With a new number for each operand. Only [peers](Self::peers) may share one.
    pub(super) fn renumbered(&self, numbers: &[usize]) -> Self {
        let step = |step: &Step| match step {
            Step::Operand(operand) => Step::Operand(numbers[*operand]),
            Step::Count(old, test) => {
                let new = ascending(old.iter().map(|&operand| numbers[operand]));
                let test = if *test == Test::AtLeast(old.len()) { Test::AtLeast(new.len()) } else { *test };
                Step::Count(new, test)
            }
            Step::Combine(_) => step.clone(),
        };
        Self { steps: self.steps.iter().map(step).collect() }
    }
}
