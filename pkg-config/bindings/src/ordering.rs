//! Puts a module's functions in the order of their names, and drops the names.
//!
//! wasm-bindgen writes them by size. Side by side, copies of one generic function and neighbours in the source
//! compress much better.

use std::convert::Infallible;

use anyhow::Result;
use wasm_encoder::reencode::{Error, Reencode, utils};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, FunctionSectionReader, KnownCustom, Name, Parser, Payload,
};

type Reencoded<T> = std::result::Result<T, Error<Infallible>>;

struct Ordering {
    /// The functions that the module defines, counted from the first of them, in their new order.
    defined: Vec<usize>,
    /// By its old index, each function's new one. Imports come first, and stay.
    indices: Vec<u32>,
}

impl Ordering {
    fn of(wasm: &[u8]) -> Result<Self> {
        let (mut imported, mut names) = (0, Vec::new());
        for payload in Parser::new(0).parse_all(wasm) {
            match payload? {
                Payload::ImportSection(section) => {
                    for import in section.into_imports() {
                        imported += usize::from(matches!(import?.ty, wasmparser::TypeRef::Func(_)));
                    }
                }
                Payload::FunctionSection(section) => names = vec![""; imported + section.count() as usize],
                Payload::CustomSection(section) => read_names(&section, &mut names)?,
                _ => {}
            }
        }
        let mut defined: Vec<usize> = (0..names.len() - imported).collect();
        defined.sort_by_key(|&own| names[imported + own]);
        let mut indices: Vec<u32> = (0..names.len() as u32).collect();
        for (place, &own) in defined.iter().enumerate() {
            indices[imported + own] = (imported + place) as u32;
        }
        Ok(Self { defined, indices })
    }
}

fn read_names<'a>(section: &CustomSectionReader<'a>, names: &mut [&'a str]) -> Result<()> {
    let KnownCustom::Name(subsections) = section.as_known() else { return Ok(()) };
    for subsection in subsections {
        let Name::Function(namings) = subsection? else { continue };
        for naming in namings {
            let naming = naming?;
            names[naming.index as usize] = naming.name;
        }
    }
    Ok(())
}

impl Reencode for Ordering {
    type Error = Infallible;

    fn function_index(&mut self, old: u32) -> Reencoded<u32> {
        Ok(self.indices[old as usize])
    }

    fn parse_function_section(
        &mut self,
        functions: &mut FunctionSection,
        section: FunctionSectionReader,
    ) -> Reencoded<()> {
        let types = section.into_iter().collect::<wasmparser::Result<Vec<u32>>>()?;
        for &own in &self.defined {
            functions.function(types[own]);
        }
        Ok(())
    }

    fn parse_code_section(&mut self, code: &mut CodeSection, section: CodeSectionReader) -> Reencoded<()> {
        let bodies = section.into_iter().collect::<wasmparser::Result<Vec<_>>>()?;
        self.defined
            .clone()
            .into_iter()
            .try_for_each(|own| self.parse_function_body(code, bodies[own].clone()))
    }

    fn parse_custom_section(&mut self, module: &mut Module, section: CustomSectionReader) -> Reencoded<()> {
        if section.name() == "name" { Ok(()) } else { utils::parse_custom_section(self, module, section) }
    }
}

pub fn by_name(wasm: &[u8]) -> Result<Vec<u8>> {
    let mut module = Module::new();
    Ordering::of(wasm)?.parse_core_module(&mut module, Parser::new(0), wasm)?;
    Ok(module.finish())
}
