//! What `cochain boolean` adds to the summary.

use cochain::{Error, Signed, Solid};
use serde::Serialize;

use crate::operands::Operands;
use crate::outcome::Outcome;
use crate::remarks::Remarks;

/// Longer lists of operands are cut short in plain text.
const MAX_LISTED: usize = 8;

#[derive(Serialize)]
pub struct Selection {
    betti: Option<Vec<usize>>,
    euler_characteristic: Option<i64>,
    route: String,
    operands: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    letters: String,
    name: String,
    fill: String,
}

impl Selection {
    /// Warns of what could not be found, and of the operands that enclose nothing.
    pub fn new<const D: usize>(
        outcome: &Outcome<D>,
        solid: &Solid<'_, D, Signed>,
        operands: &Operands,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let ids = outcome.arrangement().operands();
        let empty = outcome.empty_operands()?;
        for &operand in empty.iter().take(MAX_LISTED) {
            remarks.warn(format!("operand {} encloses nothing", operands.describe(operand)));
        }
        if empty.len() > MAX_LISTED {
            remarks.warn(format!("{} more operands enclose nothing", empty.len() - MAX_LISTED));
        }

        let betti = solid.betti().map_err(|error| remarks.warn(format!("no Betti numbers: {error}"))).ok();
        let euler_characteristic =
            betti.as_ref().map(|betti| betti.iter().rev().fold(0, |sum, &betti| betti as i64 - sum));
        let entry = |(&operand, name): (&cochain::Operand, &String)| {
            Ok(Entry {
                letters: operand.letters(),
                name: name.clone(),
                fill: outcome.fill(operand)?.to_string(),
            })
        };
        Ok(Self {
            betti,
            euler_characteristic,
            route: outcome.route().to_string(),
            operands: ids.iter().zip(&operands.names).map(entry).collect::<Result<_, Error>>()?,
        })
    }

    /// Names and values for the plain summary.
    pub fn rows(&self) -> Vec<(String, String)> {
        let mut rows =
            Vec::from_iter(self.betti.iter().map(|betti| ("betti".to_owned(), format!("{betti:?}"))));
        rows.push(("route".to_owned(), self.route.clone()));
        if self.operands.len() <= MAX_LISTED {
            let row = |entry: &Entry| {
                (
                    format!("operand {}", entry.letters),
                    format!("{}, filled by the {} rule", entry.name.escape_debug(), entry.fill),
                )
            };
            rows.extend(self.operands.iter().map(row));
        } else {
            let mut rules = Vec::from_iter(self.operands.iter().map(|entry| &entry.fill));
            rules.sort();
            rows.extend(rules.chunk_by(|a, b| a == b).map(|same| {
                ("operands".to_owned(), format!("{} filled by the {} rule", same.len(), same[0]))
            }));
        }
        rows
    }
}
