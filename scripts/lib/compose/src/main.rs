//! `compose FILE`: prints what Bevy's shader composer makes of a WGSL file.

use std::error::Error;

use naga::back::wgsl::{WriterFlags, write_string};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga_oil::compose::{Composer, NagaModuleDescriptor};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("name a file")?;
    let source = std::fs::read_to_string(&path)?;
    let mut composer = Composer::default().with_capabilities(Capabilities::all());
    let descriptor = NagaModuleDescriptor { source: &source, file_path: &path, ..Default::default() };
    let module = composer.make_naga_module(descriptor).map_err(|it| it.emit_to_string(&composer))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module)?;
    print!("{}", write_string(&module, &info, WriterFlags::empty())?);
    Ok(())
}
