//! The passes that rewrite what Godot's language lacks. Globals have been threaded before.

mod arrays;
mod assignments;
mod constructors;
mod functions;
mod limits;
mod loops;
mod operators;
mod signs;
mod structs;
mod tables;

use crate::frontend::report::Problem;
use crate::frontend::tree::Tree;
use crate::print::Language;

pub(in crate::print) fn run(tree: &mut Tree, language: Language) -> Result<(), Problem> {
    let is_old = language == Language::Godot3;
    functions::run(tree, language);
    assignments::run(tree, language);
    operators::run(tree);
    constructors::run(tree);
    if is_old {
        tables::run(tree);
    }
    arrays::name_values(tree, language);
    // Hoisting would join the parts of a loop's head again, so none may follow this.
    loops::run(tree);
    if is_old {
        structs::run(tree)?;
        arrays::copy_by_loops(tree);
        signs::run(tree);
    }
    limits::check(tree, language)
}
