//! Marks where the author's variables are read and written, for a probe.

use naga::{Expression, Handle, TypeInner};

use super::effects::Root;
use super::{Frame, Result, Translator};
use crate::diagnostic::Location;
use crate::runtime::cpu::graph::Value;

/// Whether a probe wants to see the variable of this name at this place.
pub type Wanted<'a> = &'a dyn Fn(&str, &Location) -> bool;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Read,
    Write,
}

/// A step from a variable to a part of it.
#[derive(Debug)]
pub enum Step {
    Field(String),
    Element,
}

/// A variable at one place in the source. Its words are each `Element`'s index, then the value.
#[derive(Debug)]
pub struct Watch {
    pub name: String,
    pub path: Vec<Step>,
    pub ty: TypeInner,
    pub location: Location,
    pub usage: Use,
}

impl<'a> Translator<'a> {
    /// Shows the probe what `pointer` leads to. A vector or a matrix is always shown whole.
    pub(super) fn watch(
        &mut self,
        frame: &mut Frame<'a>,
        pointer: Handle<Expression>,
        usage: Use,
    ) -> Result<()> {
        let Some(wanted) = self.wanted else { return Ok(()) };
        let name = Root::of(frame.function, pointer).and_then(|(root, _)| match root {
            Root::Global(global) => {
                let global = &self.module.global_variables[global];
                global.name.as_ref().filter(|_| global.space == naga::AddressSpace::Private)
            }
            Root::Local(local) => frame.function.local_variables[local].name.as_ref(),
            Root::Argument(at) => frame.function.arguments[at as usize].name.as_ref(),
        });
        // What falls back on the call's place is a helper's own variable.
        let location = self.pass.locate(self.b.span).filter(|_| self.b.span != frame.call_site);
        let Some((name, location)) = name.zip(location).filter(|(name, at)| wanted(name, at))
        else {
            return Ok(());
        };

        let (mut shown, mut at) = (pointer, pointer);
        let (mut path, mut words) = (Vec::new(), Vec::<Value>::new());
        loop {
            let (base, index) = match frame.function.expressions[at] {
                Expression::Access { base, index } => (base, self.word(frame, index)?),
                Expression::AccessIndex { base, index } => (base, self.b.word(index)),
                _ => break,
            };
            match self.pointee(frame.type_of(self.module, base)) {
                TypeInner::Struct { members, .. } => {
                    let member = &members[self.b.constant(index).unwrap_or(0) as usize];
                    path.insert(0, Step::Field(member.name.clone().unwrap_or_default()));
                }
                TypeInner::Array { .. } => {
                    path.insert(0, Step::Element);
                    words.insert(0, index);
                }
                _ => shown = base,
            }
            at = base;
        }
        let place = self.place(frame, shown)?;
        words.extend(self.read(&place));
        self.b.watch(self.watches.len() as u32, words);
        let ty = self.pointee(frame.type_of(self.module, shown)).clone();
        self.watches.push(Watch { name: name.clone(), path, ty, location, usage });
        Ok(())
    }
}
