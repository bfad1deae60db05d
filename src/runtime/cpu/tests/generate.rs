//! Random shaders with branches, loops and calls.

use std::fmt::Write;

/// Which arithmetic a shader may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Arithmetic {
    /// Small whole numbers only, on which every device agrees.
    Exact,
    /// Also rounding, transcendentals and derivatives in divergent code.
    Any,
}

const INTS: [&str; 4] = ["a", "b", "c", "total"];
const FLOATS: [&str; 5] = ["x", "y", "v.x", "v.y", "v.z"];
const FUNCTIONS: usize = 3;

struct Generator {
    state: u64,
    arithmetic: Arithmetic,
    /// How many functions may be called from here.
    callable: usize,
    /// The counters of the loops around here.
    counters: Vec<String>,
}

pub fn shader(seed: u64, arithmetic: Arithmetic) -> String {
    let mut g = Generator { state: seed, arithmetic, callable: 0, counters: Vec::new() };
    let mut text =
        "int total; int list[12]; const int table[6] = int[](3, 1, 4, 1, 5, 9);\n".to_owned();
    for number in 0..=FUNCTIONS {
        g.callable = number;
        let (body, result) = (g.block(3), g.int(2));
        let locals = "int c = iFrame; float y = 2.; vec3 v = vec3(x, 1, b & 7);";
        writeln!(text, "int f{number}(inout int a, int b, inout float x) {{\n{locals}\n{body}")
            .unwrap();
        writeln!(text, "x = mod(x + y + v.x + v.y + v.z, 64.); return {result} + b + c;\n}}")
            .unwrap();
    }
    text + &format!(
        "void mainImage(out vec4 colour, vec2 at) {{
            int a = int(at.x); float x = floor(at.y);
            int result = f{FUNCTIONS}(a, int(at.x + 3. * at.y), x);
            for (int i = 0; i < 12; i++) total = total * 3 + list[i];
            colour = vec4((result ^ a * 31) & 0xffff, total & 0xffff, x, 1);
        }}"
    )
}

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % count
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn int(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match (self.below(4), self.counters.last()) {
                (0, Some(counter)) => counter.clone(),
                (0 | 1, _) => self.below(9).to_string(),
                _ => self.one_of(&INTS).to_owned(),
            };
        };
        let (a, b) = (self.int(depth), self.int(0));
        match self.below(9) {
            0 => format!("list[({a} & 255) % 12]"),
            1 => format!("table[({a} & 255) % 6]"),
            2 => format!("({} ? {a} : {b})", self.condition(depth)),
            3 => format!("int({})", self.float(depth)),
            4 => format!("{}({a}, {b})", self.one_of(&["min", "max"])),
            5 => a,
            _ => format!("({a} {} {b})", self.one_of(&["+", "-", "*", "^", "&"])),
        }
    }

    fn float(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.below(4) == 0 {
                format!("{}.", self.below(5))
            } else {
                self.one_of(&FLOATS).to_owned()
            };
        };
        let (a, b, c) = (self.float(depth), self.float(0), self.float(0));
        match self.below(if self.arithmetic == Arithmetic::Any { 12 } else { 8 }) {
            0 => format!("float({} & 15)", self.int(depth)),
            1 => format!("{}({a}, {b})", self.one_of(&["min", "max", "step"])),
            2 => format!("v[({} & 255) % 3]", self.int(0)),
            3 => format!("({a} {} {b} * {c})", self.one_of(&["+", "-"])),
            4 => format!("dot(v, vec3({b}, {c}, 2))"),
            5 => format!("(abs({a}) - {b})"),
            6 | 7 => format!("({a} {} {b})", self.one_of(&["+", "-", "*"])),
            8 => format!("{}({a})", self.one_of(&["dFdx", "dFdy", "fwidth"])),
            9 => format!("{}({a} * .37)", self.one_of(&["sin", "fract", "tanh", "length"])),
            10 => format!("{}({a}, {b}, .3)", self.one_of(&["mix", "clamp"])),
            _ => format!("({a} / (1. + length(v)))"),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.below(5) {
            0 if depth > 0 => {
                format!(
                    "({} {} {})",
                    self.condition(0),
                    self.one_of(&["&&", "||"]),
                    self.condition(0)
                )
            }
            0 | 1 => {
                format!("{} {} {}", self.float(depth), self.one_of(&["<", ">="]), self.float(0))
            }
            _ => format!(
                "({} & 3) {} {}",
                self.int(depth),
                self.one_of(&["==", "!=", "<"]),
                self.below(4)
            ),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        (0..1 + self.below(3 + depth as usize)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        let deeper = depth.saturating_sub(1);
        match self.below(if depth == 0 { 9 } else { 15 }) {
            0 | 1 => format!("{} = {};", self.one_of(&INTS), self.int(2)),
            2 | 3 => format!("{} = mod({}, 64.);", self.one_of(&FLOATS), self.float(2)),
            4 => format!("list[({} & 255) % 12] = {};", self.int(0), self.int(1)),
            5 => self
                .one_of(&[
                    "v = v.yzx;",
                    "{ int t = a; a = b; b = t; }",
                    "v[(a & 255) % 3] = y;",
                    "c++;",
                ])
                .into(),
            6 if self.callable > 0 && self.counters.len() < 2 => {
                format!("c = f{}(b, {}, y);", self.below(self.callable), self.int(1))
            }
            6..=8 if !self.counters.is_empty() => {
                let first = self.one_of(&["", "", "b++;", "y = x;"]);
                format!(
                    "if ({}) {{ {first} {}; }}",
                    self.condition(1),
                    self.one_of(&["break", "continue"])
                )
            }
            6 | 7 => format!("{} += {};", self.one_of(&INTS), self.int(1)),
            8 => format!(
                "if ({} && {}) return {};",
                self.condition(0),
                self.condition(0),
                self.int(1)
            ),
            9 => format!("if ({}) {{\n{}}}", self.condition(1), self.block(deeper)),
            10 => format!(
                "if ({}) {{\n{}}} else {{\n{}}}",
                self.condition(1),
                self.block(deeper),
                self.block(deeper)
            ),
            11 => {
                let (selector, [p, q, r]) = (self.int(1), [(); 3].map(|()| self.block(0)));
                format!(
                    "switch ({selector} & 3) {{ case 0: {p} break; case 1: case 2: {q} default: {r} }}"
                )
            }
            _ => {
                let (counter, bound) = (format!("i{depth}"), self.int(0));
                self.counters.push(counter.clone());
                let (body, exit) = (self.block(deeper), self.condition(0));
                self.counters.pop();
                let exit = if self.below(3) == 0 {
                    format!("if ({exit}) return b;")
                } else {
                    String::new()
                };
                format!(
                    "for (int {counter} = 0; {counter} <= ({bound} & 3); {counter}++) {{\n{body}{exit}}}"
                )
            }
        }
    }
}
