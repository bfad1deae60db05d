//! The members of the uniform block.

use serde::Serialize;

use crate::lower::{Camera, Component, Hint, UniformSlot, UniformType};
use crate::program::{CompiledPass, Program};

/// A value in the block. Every column and every element starts 16 bytes after the one before.
#[derive(Serialize)]
pub(super) struct Member<'p> {
    name: &'p str,
    offset: u32,
    component: &'static str,
    rows: u32,
    #[serde(skip_serializing_if = "is_one")]
    columns: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    elements: Option<u32>,
    /// What the host puts there, for a member that is not one of the frame's inputs.
    #[serde(flatten)]
    content: Option<Content<'p>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'p str>,
    /// The values that a menu offers, each with its label.
    #[serde(skip_serializing_if = "Option::is_none")]
    options: Option<&'p [(f64, String)]>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Content<'p> {
    Value(&'p [f64]),
    Camera(&'static str),
}

fn is_one(count: &u32) -> bool {
    *count == 1
}

/// The frame's inputs, then the custom uniforms that `pass` reads.
pub(super) fn members<'p>(program: &'p Program, pass: &'p CompiledPass) -> Vec<Member<'p>> {
    let frame = pass.frame.iter().map(|slot| Member::new(slot.input.name(), slot.offset, slot.ty));
    let custom = pass.uniforms.iter().filter_map(|slot| {
        let member = Member::new(&slot.name, slot.offset?, slot.ty);
        let uniform = program.uniforms.iter().find(|it| it.name == slot.name);
        let label = uniform.and_then(|it| it.label.as_deref());
        let options = uniform.map(|it| &it.menu[..]).filter(|menu| !menu.is_empty());
        Some(Member { content: content(program, slot), label, options, ..member })
    });
    frame.chain(custom).collect()
}

impl<'p> Member<'p> {
    fn new(name: &'p str, offset: u32, ty: UniformType) -> Self {
        let component = match ty.component {
            Component::Float => "float",
            Component::Int => "int",
            Component::Uint => "uint",
            Component::Bool => "bool",
        };
        let UniformType { rows, columns, elements, .. } = ty;
        Self {
            name,
            offset,
            component,
            rows,
            columns,
            elements,
            content: None,
            label: None,
            options: None,
        }
    }
}

fn content<'p>(program: &'p Program, slot: &UniformSlot) -> Option<Content<'p>> {
    let Hint::Camera(camera) = slot.hint else {
        let uniform = program.uniforms.iter().find(|u| u.name == slot.name && u.ty == slot.ty)?;
        return Some(Content::Value(&uniform.value));
    };
    Some(Content::Camera(camera_name(camera)))
}

pub(crate) fn camera_name(camera: Camera) -> &'static str {
    match camera {
        Camera::Model => "model",
        Camera::View => "view",
        Camera::ModelView => "model-view",
        Camera::Projection => "projection",
        Camera::Normal => "normal",
        Camera::Position => "position",
        Camera::Orthographic => "orthographic",
        Camera::PointerHop => "pointer-hop",
        Camera::PointerHopTime => "pointer-hop-time",
    }
}
