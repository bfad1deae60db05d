//! Makes llvmpipe fetch from the mip level that each pixel asks for.
//!
//! It takes one pixel's level for that pixel's neighbours too. So a fetch or a size query whose
//! level is not a constant becomes a `switch`, with a constant level in each case.

use naga::{
    Block, Expression, Function, Handle, ImageQuery, Literal, Module, Range, SampleLevel, Span,
    Statement, SwitchCase, SwitchValue, Type,
};
use rustc_hash::FxHashMap;

use super::calls::replace_with_calls;
use crate::program::validate;
use crate::runtime::graph::statements;

/// The last level of a texture of 16,384 texels a side.
const LAST_LEVEL: i32 = 14;

type Value = Handle<Expression>;

pub(super) fn spell_out(module: &mut Module) {
    if !has_varying(module, fetched_level) {
        return;
    }
    let Ok(info) = validate(module) else { return };
    let mut made = FxHashMap::default();
    replace_with_calls(module, &info, |site, helpers| {
        let level = fetched_level(site.expression())?;
        let (image, arguments) = match *site.expression() {
            Expression::ImageLoad { image, coordinate, .. } => (image, vec![level, coordinate]),
            Expression::ImageQuery { image, .. } => (image, vec![level]),
            _ => return None,
        };
        let expressions = &site.function.expressions;
        let Expression::GlobalVariable(image) = expressions[image] else { return None };
        if matches!(expressions[level], Expression::Literal(_)) {
            return None;
        }
        let parameters: Vec<_> = arguments.iter().map(|&it| helpers.type_of(site, it)).collect();
        let result = helpers.type_of(site, site.handle);
        let make = || helpers.add(switch(image, &parameters, result));
        Some((*made.entry((image, arguments.len())).or_insert_with(make), arguments))
    });
}

/// Whether a filtered lookup may ask for different levels in one quad, of which llvmpipe takes one.
pub(super) fn filters_at_varying_levels(module: &Module) -> bool {
    has_varying(module, |expression| match *expression {
        Expression::ImageSample { level: SampleLevel::Exact(level), .. } => Some(level),
        _ => None,
    })
}

fn fetched_level(expression: &Expression) -> Option<Value> {
    match *expression {
        Expression::ImageLoad { level, .. }
        | Expression::ImageQuery { query: ImageQuery::Size { level }, .. } => level,
        _ => None,
    }
}

/// Whether any level is other than a constant, or an argument that is only ever given constants.
fn has_varying(module: &Module, level_of: fn(&Expression) -> Option<Value>) -> bool {
    let entries = module.entry_points.iter().map(|entry| &entry.function);
    // For each function so far, the arguments that become a level. Callees come first.
    let mut passed_on: Vec<Vec<u32>> = Vec::new();
    for function in module.functions.iter().map(|(_, function)| function).chain(entries) {
        let mut levels: Vec<_> =
            function.expressions.iter().filter_map(|it| level_of(it.1)).collect();
        for statement in statements(function) {
            if let Statement::Call { function, arguments, .. } = statement {
                levels.extend(passed_on[function.index()].iter().map(|&at| arguments[at as usize]));
            }
        }
        let mut own = Vec::new();
        for level in levels {
            match function.expressions[level] {
                Expression::Literal(_) | Expression::Constant(_) | Expression::ZeroValue(_) => {}
                Expression::FunctionArgument(index) if own.contains(&index) => {}
                Expression::FunctionArgument(index) => own.push(index),
                _ => return true,
            }
        }
        passed_on.push(own);
    }
    passed_on[module.functions.len()..].iter().any(|inputs| !inputs.is_empty())
}

/// Fetches at its second argument, or without one gives the size, on the level of its first.
fn switch(
    image: Handle<naga::GlobalVariable>,
    parameters: &[Handle<Type>],
    result: Handle<Type>,
) -> Function {
    let arguments =
        parameters.iter().map(|&ty| naga::FunctionArgument { name: None, ty, binding: None });
    let mut function = Function {
        arguments: arguments.collect(),
        result: Some(naga::FunctionResult { ty: result, binding: None }),
        ..Function::default()
    };
    let found = naga::LocalVariable { name: None, ty: result, init: None };
    let found = function.local_variables.append(found, Span::UNDEFINED);
    let mut add = |expression| function.expressions.append(expression, Span::UNDEFINED);
    let emit = |value| Statement::Emit(Range::new_from_bounds(value, value));

    let (image, pointer) =
        (add(Expression::GlobalVariable(image)), add(Expression::LocalVariable(found)));
    let selector = add(Expression::FunctionArgument(0));
    let place = (parameters.len() > 1).then(|| add(Expression::FunctionArgument(1)));
    let case = |number| {
        let level = Some(add(Expression::Literal(Literal::I32(number))));
        let value = add(match place {
            Some(coordinate) => {
                Expression::ImageLoad { image, coordinate, array_index: None, sample: None, level }
            }
            None => Expression::ImageQuery { image, query: ImageQuery::Size { level } },
        });
        SwitchCase {
            value: if number > LAST_LEVEL {
                SwitchValue::Default
            } else {
                SwitchValue::I32(number)
            },
            body: Block::from_vec(vec![emit(value), Statement::Store { pointer, value }]),
            fall_through: false,
        }
    };
    let cases = (0..=LAST_LEVEL + 1).map(case).collect();
    let value = add(Expression::Load { pointer });
    function.body = Block::from_vec(vec![
        Statement::Switch { selector, cases },
        emit(value),
        Statement::Return { value: Some(value) },
    ]);
    function
}
