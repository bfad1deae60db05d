//! Calls, and the choice among overloads.

use glsl_lang::ast::{self, ExprData as Node, FunIdentifierData as Callee};

use super::declaration::Written;
use super::expression::{converts_implicitly, retired};
use super::scope::Entry;
use super::{Checked, Checker, Stop, fault, refuse};
use crate::diagnostic::Code;
use crate::frontend::builtins::{self, Builtin, Lowering};
use crate::frontend::parse::span_of;
use crate::frontend::report::Problem;
use crate::frontend::source_map::Span;
use crate::frontend::tree::{Direction, ExprId, ExprKind, FunctionId, Storage, Weight};
use crate::frontend::types::{Scalar, Type};

/// What a call may be a call of.
#[derive(Clone, Copy)]
enum Candidate {
    Function(FunctionId),
    Builtin(&'static Builtin, Type),
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: &ast::FunIdentifier,
        nodes: &[ast::Expr],
        span: Span,
    ) -> Checked<ExprId> {
        let name = match &callee.content {
            Callee::TypeSpecifier(ty) => {
                let (ty, arguments) = (self.written_type(ty)?, self.arguments(nodes)?);
                return self.construct(ty, arguments, span);
            }
            Callee::Expr(callee) => match &callee.content {
                Node::Variable(name) => name,
                Node::Dot(base, method) if method.0 == "length" && nodes.is_empty() => {
                    return self.length(base, span);
                }
                _ => return refuse(span_of(callee), "this is not a function"),
            },
        };
        if self.rules.indexes_samplers
            && let Some(choice) = self.call_for_each_sampler(callee, nodes, span)?
        {
            return Ok(choice);
        }
        let arguments = self.arguments(nodes)?;
        let (name, at) = (name.0.as_str(), span_of(name));
        let functions = match self.scopes.get(name).map(|binding| (&binding.entry, binding.span)) {
            None if name == super::LIST => return self.list(arguments, span),
            None => Vec::new(),
            Some((Entry::Functions(overloads), _)) => overloads.clone(),
            Some((&Entry::Type(ty), _)) => {
                return self.construct(Written::Whole(ty), arguments, span);
            }
            Some((Entry::Faulty, _)) => return Err(Stop::Reported),
            Some((_, declared)) => {
                let problem = Problem::error(
                    Code::Name,
                    at,
                    format!("`{name}` is a variable here, not a function"),
                );
                return Err(problem.also(declared, "declared here").into());
            }
        };
        let mut rows = builtins::named(name);
        if let Some(new) = modern_name(name).filter(|_| rows.is_empty() && functions.is_empty()) {
            if self.rules.is_site {
                self.report.add(retired(name, new, at));
            }
            rows = builtins::named(new);
        }

        let types: Vec<_> = arguments.iter().map(|&id| self.tree[id].ty).collect();
        let Some((candidate, parameters)) = self.choose(&functions, rows, &types) else {
            return Err(self.no_match(name, at, &functions, rows, &types).into());
        };
        let converted = arguments.into_iter().zip(parameters).map(|(id, ty)| self.convert(id, ty));
        let arguments = converted.collect::<Checked<_>>()?;
        match candidate {
            Candidate::Function(function) => self.call_function(function, arguments, span),
            Candidate::Builtin(row, result) => self.call_builtin(row, result, arguments, span),
        }
    }

    fn arguments(&mut self, nodes: &[ast::Expr]) -> Checked<Vec<ExprId>> {
        nodes.iter().map(|node| self.expression(node)).collect()
    }

    /// `array.length()`. The array is still evaluated, if that has an effect.
    fn length(&mut self, base: &ast::Expr, span: Span) -> Checked<ExprId> {
        let base = self.expression(base)?;
        let ty = self.tree[base].ty;
        let Some((_, length)) = self.tree.types.elements(ty) else {
            return refuse(span, format!("a `{}` has no `length()`", self.name_of(ty)));
        };
        if !ty.is_aggregate() {
            self.habit(span, |_| {
                Problem::habit(span, "`.length()` counts the components of what is not an array")
            });
        }
        let length = self.literal(Scalar::Int, length, span);
        Ok(match self.tree[base].weight {
            Weight::Effectful => {
                self.add(ExprKind::Sequence(base, length), Type::INT, span, &[base])
            }
            _ => length,
        })
    }

    /// The candidate that needs the fewest conversions, and its parameter types. The author's come first.
    fn choose(
        &self,
        functions: &[FunctionId],
        rows: &'static [Builtin],
        given: &[Type],
    ) -> Option<(Candidate, Vec<Type>)> {
        let mut best: Option<(usize, Candidate, Vec<Type>)> = None;
        let mut consider = |candidate, parameters: &mut dyn Iterator<Item = Type>| {
            if best.as_ref().is_some_and(|&(cost, ..)| cost == 0) {
                return;
            }
            let parameters: Vec<_> = parameters.collect();
            let costs = given.iter().zip(&parameters).map(|(&from, &to)| match from == to {
                true => Some(0),
                false => converts_implicitly(from, to).then_some(1),
            });
            if let Some(cost) =
                costs.sum::<Option<usize>>().filter(|_| parameters.len() == given.len())
                && best.as_ref().is_none_or(|&(least, ..)| cost < least)
            {
                best = Some((cost, candidate, parameters));
            }
        };
        for &id in functions {
            consider(Candidate::Function(id), &mut self.tree.parameter_types(&self.tree[id]));
        }
        for row in rows {
            for (result, mut parameters) in
                row.signatures.iter().filter_map(|form| form.instantiate(given))
            {
                consider(Candidate::Builtin(row, result), &mut parameters);
            }
        }
        best.map(|(_, candidate, parameters)| (candidate, parameters))
    }

    fn no_match(
        &self,
        name: &str,
        at: Span,
        functions: &[FunctionId],
        rows: &[Builtin],
        given: &[Type],
    ) -> Problem {
        const SHOWN: usize = 12;
        let types = &self.tree.types;
        let own = functions.iter().map(|&id| &self.tree[id]).map(|function| {
            format!(
                "{} {name}({})",
                types.name(function.result),
                types.names(self.tree.parameter_types(function))
            )
        });
        let forms = rows.iter().flat_map(|row| row.signatures).filter(|form| !form.is_exotic());
        let candidates: Vec<_> =
            own.chain(forms.map(|form| form.describe(name, types))).take(SHOWN).collect();
        if candidates.is_empty() {
            let problem = Problem::error(Code::Name, at, format!("unknown function `{name}`"))
                .label("not declared before this point");
            let known =
                self.scopes.names(|entry| matches!(entry, Entry::Functions(_) | Entry::Type(_)));
            return match foreign_name(name) {
                Some(ours) => problem.help(format!("in GLSL, write `{ours}`")),
                None => problem
                    .suggest(name, known.chain(builtins::names().map(|name| -> &str { name }))),
            };
        }
        let problem = fault(
            at,
            format!("no form of `{name}` takes `({})`", types.names(given.iter().copied())),
        );
        let problem = match functions {
            &[only] => problem.also(self.tree[only].span, "declared here"),
            _ => problem,
        };
        let problem = problem.note(format!("the candidates are:\n  {}", candidates.join("\n  ")));
        match candidates.iter().any(|candidate| candidate.contains("genType")) {
            true => problem
                .note("`genType` is `float`, `vec2`, `vec3` or `vec4`, the same throughout a call"),
            false => problem,
        }
    }

    fn call_function(
        &mut self,
        function: FunctionId,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> Checked<ExprId> {
        // Library functions are known to do nothing but compute.
        let is_library = self.instances.values().any(|&instance| instance == function);
        let mut weight = if is_library { Weight::Heavy } else { Weight::Effectful };
        for (position, &argument) in arguments.iter().enumerate() {
            if self.tree[self.tree[function].parameters[position]].storage
                != Storage::Parameter(Direction::In)
            {
                self.written_to(argument)?;
                weight = Weight::Effectful;
            }
        }
        match self.context.function {
            Some(caller) => self.tree[caller].calls.push((function, span)),
            None => self.global_calls.push((function, span)),
        }
        let id = self.add(
            ExprKind::Call(function, arguments.clone()),
            self.tree[function].result,
            span,
            &arguments,
        );
        Ok(self.weigh(id, weight))
    }

    fn call_builtin(
        &mut self,
        row: &'static Builtin,
        result: Type,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> Checked<ExprId> {
        let id = self.add(ExprKind::Builtin(row, arguments.clone()), result, span, &arguments);
        self.fold(id, &arguments, |values| row.fold.apply(result, values))?;
        match row.lowering {
            _ if self.tree[id].value.is_some() => Ok(id),
            Lowering::IfOrdered(..) if self.tree.are_rising(arguments[0], arguments[1]) => Ok(id),
            Lowering::Library(name) | Lowering::IfOrdered(_, name) => {
                self.call_library(row, name, arguments, span)
            }
            Lowering::Derivative(_) if self.rules.is_vertex_stage => {
                refuse(span, "a vertex shader has no derivatives")
            }
            Lowering::Sample(lookup) => {
                if let Some(offset) = lookup.offset_position().map(|position| arguments[position]) {
                    let is_small =
                        |bits: &[u32]| bits.iter().all(|&bits| (-8..8).contains(&(bits as i32)));
                    if !self.tree.value(offset).is_some_and(is_small) {
                        return refuse(
                            self.tree[offset].span,
                            "an offset must be a constant from -8 to 7",
                        );
                    }
                }
                Ok(self.weigh(id, Weight::Heavy))
            }
            _ => Ok(id),
        }
    }

    fn call_library(
        &mut self,
        row: &Builtin,
        name: &'static str,
        mut arguments: Vec<ExprId>,
        span: Span,
    ) -> Checked<ExprId> {
        let types = arguments.iter().map(|&id| self.tree[id].ty);
        let generic = types.max_by_key(|ty| ty.components()).unwrap_or(Type::Void);
        let first = match self.tree[arguments[0]].ty {
            Type::Sampler(Scalar::Int | Scalar::Uint, _) => {
                return Err(Problem::error(
                    Code::Unsupported,
                    span,
                    "channels hold floats, so integer samplers cannot be read",
                )
                .into());
            }
            sampler @ Type::Sampler(..) => sampler,
            _ => generic,
        };
        let function = self.library_function(name, row.name, generic, first)?;
        for (position, argument) in arguments.iter_mut().enumerate() {
            let wanted = self.tree[self.tree[function].parameters[position]].ty;
            if self.tree[*argument].ty != wanted {
                *argument = self.construct(Written::Whole(wanted), vec![*argument], span)?;
            }
        }
        self.call_function(function, arguments, span)
    }
}

/// What GLSL ES 3.00 calls one of WebGL 1's texture functions.
fn modern_name(name: &str) -> Option<&'static str> {
    let rest =
        ["texture2D", "textureCube", "texture3D"].iter().find_map(|old| name.strip_prefix(old))?;
    Some(match rest.trim_end_matches("EXT") {
        "" => "texture",
        "Lod" => "textureLod",
        "Grad" => "textureGrad",
        "Proj" => "textureProj",
        "ProjLod" => "textureProjLod",
        "ProjGrad" => "textureProjGrad",
        _ => return None,
    })
}

/// GLSL's way to write a function of HLSL or Metal.
fn foreign_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "lerp" => "mix",
        "frac" => "fract",
        "fmod" => "mod",
        "atan2" => "atan",
        "rsqrt" => "inversesqrt",
        "saturate" => "clamp(x, 0.0, 1.0)",
        "ddx" => "dFdx",
        "ddy" => "dFdy",
        "tex2D" => "texture",
        "float2" => "vec2",
        "float3" => "vec3",
        "float4" => "vec4",
        _ => return None,
    })
}
