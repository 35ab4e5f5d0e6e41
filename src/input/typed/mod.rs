//! Typed models: measurements, unknowns and equations as formulas. `docs/models.md` is their reference.
//!
//! `layout` finds the sections. `lists`, `repeated` and `table` read their rows, with the `values` in them, into a
//! `draft`, which numbers the observations. Then come the `formulas`.

mod correlations;
mod draft;
pub mod edit;
mod finding;
mod formulas;
mod heads;
mod layout;
mod lists;
mod numbers;
pub mod object;
pub mod offers;
mod repeated;
mod table;
mod values;

use self::draft::Draft;
use self::layout::{Layout, survey};
pub use self::layout::{Part, is_typed};
use crate::diagnostic::{Fault, Result};
use crate::network::Network;

pub fn read(text: &str) -> Result<Network> {
    Ok(read_layout(&survey(text))?.0)
}

/// With where each observation's value stands in its line.
fn read_layout(layout: &Layout) -> Result<(Network, Vec<std::ops::Range<usize>>)> {
    let mut draft = Draft::new(layout)?;
    let tables = [Part::Data, Part::Series, Part::Pairs];
    let mut blocks = layout.blocks.iter().filter(|block| tables.contains(&block.part));
    let table = blocks.next();
    if let Some(second) = blocks.next() {
        return Err(Fault::SecondTable.at(second.line).into());
    }
    lists::unknowns(&mut draft, layout, table.is_some_and(|block| block.part == Part::Series));
    lists::measurements(&mut draft, layout);
    match table {
        Some(block) if block.part == Part::Data => table::read(&mut draft, block, layout)?,
        Some(block) => repeated::read(&mut draft, block)?,
        None => {}
    }
    draft.finish(layout)
}
