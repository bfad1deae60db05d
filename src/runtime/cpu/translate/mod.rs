//! From naga IR to a [`Graph`]: every call is inlined, and every value split into words.

mod builtin;
mod effects;
mod expression;
mod meter;
mod operator;
mod place;
mod statement;
mod watch;

use naga::valid::FunctionInfo;
use naga::{AddressSpace, Binding, Function, Handle, Span, Type, TypeInner};
use rustc_hash::FxHashMap;

pub use meter::Counts;
pub(super) use meter::Meter;
pub(super) use watch::{Step, Use, Wanted, Watch};

use super::error::CpuError;
use super::graph::{Array, Builder, Graph, Label, Value};
use crate::program::CompiledPass;
use effects::{Effects, Root};
use place::Place;

/// The most words that a pixel's variables may take.
pub(super) const MOST_WORDS: u32 = 1 << 17;

/// The most work that inlining may take: about one unit for each scalar operation or assignment.
const MOST_WORK: usize = 1 << 23;

type Result<T> = std::result::Result<T, CpuError>;

/// One word of an entry point's inputs or outputs.
#[derive(Clone, Debug)]
pub(super) struct Port {
    pub binding: Binding,
    pub component: usize,
}

impl Port {
    pub fn location(&self) -> Option<u32> {
        match self.binding {
            Binding::Location { location, .. } => Some(location),
            Binding::BuiltIn(_) => None,
        }
    }
}

/// What an entry point's words mean.
#[derive(Clone, Debug, Default)]
pub(super) struct Ports {
    pub inputs: Vec<Port>,
    /// The graph has one output more: whether the lane was discarded.
    pub outputs: Vec<Port>,
}

pub(super) struct Translation {
    pub graph: Graph,
    pub ports: Ports,
    pub watches: Vec<Watch>,
}

/// What an expression stands for.
#[derive(Clone, Default)]
enum Item {
    #[default]
    Nothing,
    Words(Vec<Value>),
    Pointer(Place),
    /// An index into the pass's textures.
    Texture(u32),
}

struct Translator<'a> {
    pass: &'a CompiledPass,
    module: &'a naga::Module,
    b: Builder,
    /// For each type, how many words it has.
    sizes: Vec<u32>,
    /// For each function, what it writes.
    effects: Vec<Effects>,
    globals: Vec<Item>,
    constants: FxHashMap<Handle<naga::Expression>, Vec<Value>>,
    /// Without recursion, all calls of a function can share its arrays.
    arrays: FxHashMap<(Option<Handle<Function>>, Root), Array>,
    end: Label,
    discarded: usize,
    /// Set when the graph is for a probe.
    wanted: Option<Wanted<'a>>,
    watches: Vec<Watch>,
    /// Set when the graph is for a profile.
    meter: Option<Meter<'a>>,
}

/// One inlined call.
struct Frame<'a> {
    function: &'a Function,
    info: &'a FunctionInfo,
    arguments: Vec<Item>,
    locals: Vec<Place>,
    items: Vec<Item>,
    /// The first slot of the result.
    result: usize,
    end: Label,
    breaks: Vec<Label>,
    continues: Vec<Label>,
    /// The nearest call in the author's own text.
    call_site: Span,
}

/// Translates an entry point of `pass`. With `wanted`, it keeps what a probe needs.
pub(super) fn translate<'a>(
    pass: &'a CompiledPass,
    entry: &str,
    wanted: Option<Wanted<'a>>,
) -> Result<Translation> {
    translate_with(pass, entry, wanted, &mut None)
}

/// The same, counting work if there is a `meter`.
pub(super) fn translate_with<'a>(
    pass: &'a CompiledPass,
    entry: &str,
    wanted: Option<Wanted<'a>>,
    meter: &mut Option<Meter<'a>>,
) -> Result<Translation> {
    let module = &pass.module;
    let index = module.entry_points.iter().position(|point| point.name == entry);
    let index = index.ok_or(CpuError::Unsupported("a pass without an entry point"))?;
    let function = &module.entry_points[index].function;

    let mut b = Builder::new();
    b.keeps_faults = wanted.is_some();
    let mut t = Translator {
        pass,
        module,
        discarded: b.declare(&[Value::default()]),
        b,
        sizes: place::sizes(module),
        effects: effects::of_functions(module),
        globals: Vec::new(),
        constants: FxHashMap::default(),
        arrays: FxHashMap::default(),
        end: Label::default(),
        wanted,
        watches: Vec::new(),
        meter: meter.take(),
    };
    if t.sizes.iter().any(|&size| size > MOST_WORDS) {
        return Err(CpuError::TooMuchMemory { limit: MOST_WORDS });
    }

    let mut ports = Ports::default();
    let mut arguments = Vec::new();
    for argument in &function.arguments {
        let words = t.ports(argument.ty, argument.binding.as_ref());
        arguments.push(Item::Words(words.iter().map(|_| t.b.input()).collect()));
        ports.inputs.extend(words);
    }
    if let Some(result) = &function.result {
        ports.outputs = t.ports(result.ty, result.binding.as_ref());
    }

    let result = t.b.declare(&vec![Value::default(); ports.outputs.len()]);
    t.end = t.b.open();
    let effects = Effects::of(function, &function.body, &t.effects);
    t.declare_globals(&effects)?;
    let words = t.inline(None, function, pass.info.get_entry_point(index), arguments, &effects)?;
    (result..).zip(words).for_each(|(slot, word)| t.b.set(slot, word));
    t.b.close();

    let slots = (result..result + ports.outputs.len()).chain([t.discarded]);
    let outputs = slots.map(|slot| t.b.get(slot)).collect();
    let output_arrays = t.meter.iter().flat_map(|meter| meter.counters.clone()).collect();
    *meter = t.meter;
    let graph = Graph { output_arrays, ..t.b.finish(outputs) };
    Ok(Translation { graph, ports, watches: t.watches })
}

impl<'a> Translator<'a> {
    fn ports(&self, ty: Handle<Type>, binding: Option<&Binding>) -> Vec<Port> {
        match (binding, &self.module.types[ty].inner) {
            (Some(binding), _) => (0..self.size(ty) as usize)
                .map(|component| Port { binding: binding.clone(), component })
                .collect(),
            (None, TypeInner::Struct { members, .. }) => {
                members.iter().flat_map(|it| self.ports(it.ty, it.binding.as_ref())).collect()
            }
            (None, _) => Vec::new(),
        }
    }

    fn declare_globals(&mut self, effects: &Effects) -> Result<()> {
        for (handle, global) in self.module.global_variables.iter() {
            let item = match global.space {
                AddressSpace::Handle => {
                    let binding = global.binding.as_ref().map(|it| it.binding);
                    let mut slots = self.pass.textures.iter();
                    let slot = slots.position(|slot| Some(slot.texture_binding()) == binding);
                    slot.map_or(Item::Nothing, |slot| Item::Texture(slot as u32))
                }
                AddressSpace::Uniform => {
                    let mut words = Vec::new();
                    self.uniform_words(global.ty, 0, &mut words);
                    Item::Pointer(Place::in_slots(self.b.declare(&words), words.len() as u32))
                }
                _ => {
                    let first = global.init.map(|init| self.constant(init)).transpose()?;
                    let key = (None, Root::Global(handle));
                    Item::Pointer(self.variable(key, global.ty, first, effects)?)
                }
            };
            self.globals.push(item);
        }
        Ok(())
    }

    fn uniform_words(&mut self, ty: Handle<Type>, at: u32, words: &mut Vec<Value>) {
        match &self.module.types[ty].inner {
            TypeInner::Struct { members, .. } => {
                members.iter().for_each(|it| self.uniform_words(it.ty, at + it.offset, words));
            }
            inner @ TypeInner::Array { base, stride, .. } => {
                for element in 0..self.elements(inner).0 {
                    self.uniform_words(*base, at + element * stride, words);
                }
            }
            inner @ TypeInner::Matrix { .. } => {
                let (columns, rows) = self.elements(inner);
                let byte = |word| at + (word / rows * rows.next_power_of_two() + word % rows) * 4;
                words.extend((0..columns * rows).map(|word| self.b.uniform(byte(word))));
            }
            _ => words.extend((0..self.size(ty)).map(|word| self.b.uniform(at + word * 4))),
        }
    }

    /// Runs through a function's body, and returns the words of its result.
    fn inline(
        &mut self,
        handle: Option<Handle<Function>>,
        function: &'a Function,
        info: &'a FunctionInfo,
        arguments: Vec<Item>,
        effects: &Effects,
    ) -> Result<Vec<Value>> {
        let size = function.result.as_ref().map_or(0, |result| self.size(result.ty)) as usize;
        let mut frame = Frame {
            function,
            info,
            arguments,
            locals: Vec::new(),
            items: vec![Item::Nothing; function.expressions.len()],
            result: self.b.declare(&vec![Value::default(); size]),
            end: self.b.open(),
            breaks: Vec::new(),
            continues: Vec::new(),
            call_site: self.b.span,
        };
        self.b.work += function.expressions.len() / 8;
        for (local, variable) in function.local_variables.iter() {
            let first = variable.init.map(|init| self.words(&mut frame, init)).transpose()?;
            let key = (handle, Root::Local(local));
            frame.locals.push(self.variable(key, variable.ty, first, effects)?);
        }
        self.block(&mut frame, &function.body)?;
        self.b.close();
        Ok((frame.result..frame.result + size).map(|slot| self.b.get(slot)).collect())
    }

    /// Puts what follows down to `span`, or to the call if that is not the author's text.
    fn point_at(&mut self, frame: &Frame<'a>, span: Span) -> Result<()> {
        let is_own =
            span.is_defined() && (self.wanted.is_none() || self.pass.locate(span).is_some());
        if let Some(meter) = self.meter.as_mut().filter(|_| is_own) {
            meter.function = frame.function.name.as_deref().unwrap_or_default();
        }
        self.b.span = if is_own { span } else { frame.call_site };
        self.b.work += 1;
        self.check_size()
    }

    fn check_size(&self) -> Result<()> {
        if self.b.work > MOST_WORK {
            return Err(CpuError::TooLarge(self.pass.locate(self.b.span)));
        }
        Ok(())
    }
}

impl<'a> Frame<'a> {
    fn type_of(&self, module: &'a naga::Module, of: Handle<naga::Expression>) -> &'a TypeInner {
        self.info[of].ty.inner_with(&module.types)
    }
}
