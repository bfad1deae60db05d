//! Structs, variables and functions, in the author's order.

use rustc_hash::FxHashSet;

use super::Writer;
use super::expression::Power;
use crate::frontend::source_map::{Gap, Span};
use crate::frontend::tree::{Direction, ExprId, FunctionId, Item, ItemKind, Storage, VariableId};
use crate::frontend::types::{StructId, Type};
use crate::print::remarks::Remark;

impl Writer<'_> {
    /// Writes all that the tree declares. `entry` is a function, and the head to give it.
    pub fn items(&mut self, entry: Option<(FunctionId, &str)>) {
        let items = &self.speller.tree.items;
        let (mut results, mut explained) = (FxHashSet::default(), FxHashSet::default());
        for (index, &Item { kind, span }) in items.iter().enumerate() {
            let stands_apart = matches!(kind, ItemKind::Struct(_) | ItemKind::Function(_));
            let is_ours = |item: &Item| self.speller.tree.name_of(item.kind).1.is_supplied();
            self.wants_blank |= index > 0 && is_ours(&items[index - 1]) && !is_ours(&items[index]);
            if !span.is_supplied() {
                let heading = self.reader.skip_to(span.start);
                self.remarks(heading);
            }
            self.wants_blank |= stands_apart;
            self.remarks_before(span);
            if let ItemKind::Function(id) | ItemKind::Prototype(id) = kind {
                let function = &self.speller.tree[id];
                let alias = self.speller.syntax.result_alias(self.speller, function.result);
                if let Some(alias) = alias.filter(|_| results.insert(function.result)) {
                    self.line("typedef ");
                    self.declarator(function.result, &alias, None);
                    self.put(";");
                }
                let text = function.stand_in.map_or("", |stand_in| stand_in.text);
                let reason = text.lines().take_while(|line| line.starts_with("//"));
                reason.filter(|&line| explained.insert(line)).for_each(|line| self.line(line));
            }
            match kind {
                ItemKind::Struct(id) => self.structure(id, span),
                ItemKind::Variable(id) => {
                    self.remarks_before(if span.is_supplied() {
                        span
                    } else {
                        self.speller.tree[id].span
                    });
                    self.new_line();
                    self.variable(id);
                }
                ItemKind::Macro(id) => self.constant_for_macro(id, &items[index..]),
                ItemKind::Prototype(id) => {
                    self.head(id, false);
                    self.put(";");
                }
                ItemKind::Function(id) => {
                    match entry {
                        Some((start, head)) if start == id => self.line(head),
                        _ => self.head(id, true),
                    }
                    self.put(" ");
                    self.block(self.speller.tree[id].body.as_deref().unwrap_or_default());
                }
            }
            if !span.is_supplied() && items.get(index + 1).is_none_or(|next| next.span != span) {
                self.remarks_through(Gap::after(span.end - 1));
            }
            self.wants_blank |= stands_apart;
        }
    }

    /// `following` are the items from this one on.
    fn constant_for_macro(&mut self, id: VariableId, following: &[Item]) {
        let Some(definition) = self.source.definition(self.speller.tree[id].span) else {
            self.new_line();
            return self.variable(id);
        };
        // A macro that was defined inside a function must not take the function's comments.
        let next = following.iter().find(|item| !item.span.is_supplied());
        if next.is_none_or(|next| definition.token <= next.span.start) {
            let before = self.reader.up_to(definition);
            self.remarks(before);
        }
        self.commented(self.source.of_macro(definition), |this| this.variable(id));
    }

    /// Writes one line, with the comments that stand around the declaration `span`.
    pub fn declared_at(&mut self, span: Span, line: &str) {
        self.commented(self.source.around(span), |this| this.put(line));
    }

    fn commented(&mut self, [above, after]: [Vec<Remark>; 2], line: impl FnOnce(&mut Self)) {
        self.remarks(above);
        self.new_line();
        line(self);
        self.remarks(after);
    }

    fn structure(&mut self, id: StructId, declaration: Span) {
        let structure = self.speller.tree.types.structure(id);
        // A local struct is written ahead of its function, and must not take the function's comments.
        let is_in_place = !declaration.is_supplied();
        self.line(&format!("struct {} ", structure.name));
        self.braces(|this| {
            for field in &structure.fields {
                if is_in_place {
                    this.remarks_before(field.span);
                }
                this.new_line();
                this.declarator(field.ty, &field.name, field.length);
                this.put(";");
            }
            if let Some(last) = structure.fields.last().filter(|_| is_in_place) {
                let closer = (last.span.end..declaration.end)
                    .find(|&token| this.speller.map.token_text(token) == Some("}"));
                closer.into_iter().for_each(|token| this.remarks_through(Gap::before(token)));
            }
        });
        self.put(";");
    }

    /// A prototype has the definition's parameters, so it cannot use their comments or constants.
    fn head(&mut self, id: FunctionId, is_definition: bool) {
        let (speller, function) = (self.speller, &self.speller.tree[id]);
        let result = speller.syntax.result_alias(speller, function.result);
        let result = result.unwrap_or_else(|| speller.type_name(function.result));
        self.line(&format!("{result} {}(", function.name));
        let mut previous = function.span;
        for (position, &parameter) in function.parameters.iter().enumerate() {
            let variable = &speller.tree[parameter];
            let span = if is_definition { variable.span } else { Span::NONE };
            self.put(if position == 0 { "" } else { "," });
            self.space([previous, span], if position == 0 { "" } else { " " });
            previous = span;
            self.put(match variable.storage {
                Storage::Parameter(Direction::Out) => "out ",
                Storage::Parameter(Direction::InOut) => "inout ",
                _ if variable.is_const && !speller.syntax.language().is_godot() => "const ",
                _ => "",
            });
            match variable.ty {
                Type::Sampler(..) => self.put(&speller.syntax.sampler_parameter(variable)),
                ty => {
                    self.declarator(ty, &variable.name, variable.length.filter(|_| is_definition))
                }
            }
        }
        self.put(")");
    }

    pub(super) fn variable(&mut self, id: VariableId) {
        let variable = &self.speller.tree[id];
        self.put(self.speller.syntax.qualifiers(variable));
        self.declarator(variable.ty, &variable.name, variable.length);
        self.initialiser(variable.initialiser);
        self.put(";");
    }

    pub(super) fn initialiser(&mut self, value: Option<ExprId>) {
        if let Some(value) = value {
            self.put(" = ");
            self.expression(value, Power::Assign);
        }
    }

    fn declarator(&mut self, ty: Type, name: &str, length: Option<ExprId>) {
        self.text.extend([&self.speller.element_name(ty), " ", name]);
        if let Some(count) = self.speller.length(ty) {
            self.put("[");
            match length {
                Some(length) => self.expression(length, Power::Choice),
                None => self.put(&count.to_string()),
            }
            self.put("]");
        }
    }
}
