//! Random shaders whose operands change one another, in every place that can hold an expression.
//!
//! They use only integers and defined operations, so every device must draw the same bytes.

const FUNCTIONS: usize = 2;

pub fn shader(seed: u64) -> String {
    let mut random = Generator { state: seed, callable: 0, loops: 0 };
    let mut text = "struct Pair { int first; ivec3 rest; int list[3]; };
        int total; int list[4]; Pair shared_pair;\n"
        .to_owned();
    for number in 0..=FUNCTIONS {
        random.callable = number;
        let (body, result) = (random.block(2), random.value(2));
        text += &format!(
            "int f{number}(inout int a, int b, out int c) {{
                ivec3 v = ivec3(a, b, 3); Pair pair;
                {body}
                a += v.x + 3 * v.y + 5 * v.z + pair.first + pair.rest.y + pair.list[1];
                return {result};
            }}\n"
        );
    }
    text + &format!(
        "void mainImage(out vec4 colour, vec2 at) {{
            int a = int(at.x), c;
            uint sum = uint(f{FUNCTIONS}(a, int(at.y), c));
            sum = (sum * 31u + uint(a)) * 31u + uint(c) + 7u * uint(total + shared_pair.first);
            for (int i = 0; i < 3; i++) {{
                sum = sum * 31u + uint(list[i] + 3 * shared_pair.list[i] + 5 * shared_pair.rest[i]);
            }}
            colour = vec4(uvec3(sum, sum >> 8, sum >> 16 ^ sum >> 24) & 255u, 255) / 255.;
        }}"
    )
}

struct Generator {
    state: u64,
    /// How many functions may be called from here.
    callable: usize,
    /// How many loops are around here.
    loops: usize,
}

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as usize % count
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn place(&mut self, depth: u32) -> String {
        if depth == 0 || self.below(3) > 0 {
            let names = ["a", "a", "b", "c", "total", "v.x", "v.z", "pair.first", "list[1]"];
            return self.one_of(&names).to_owned();
        }
        let whole = ["list", "v", "v.zx", "pair.list", "pair.rest", "shared_pair.list"];
        format!("{}[({} + iFrame) & 3]", self.one_of(&whole), self.value(depth - 1))
    }

    fn value(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.below(4) == 0 { self.below(9).to_string() } else { self.place(0) };
        };
        let (a, b) = (self.value(depth), self.value(depth));
        match self.below(12) {
            0 => self.place(depth + 1),
            1 => format!("{}{}", self.place(depth + 1), self.one_of(&["++", "--"])),
            2 | 3 => format!("({} {} {a})", self.place(depth + 1), self.one_of(&["=", "+=", "^="])),
            4 => format!("({} ? {a} : {b})", self.condition(depth)),
            5 => format!("({a}, {b})"),
            6 => format!("clamp({a}, {b}, {})", self.value(0)),
            7 => format!(
                "Pair({a}, ivec3({b}), int[](1, {}, 2)).{}",
                self.value(depth),
                self.one_of(&["first", "rest.y", "list[1]"])
            ),
            8 | 9 if self.callable > 0 && self.loops < 2 => {
                let (function, first) = (self.below(self.callable), self.place(depth));
                // The printers are known to copy in an indexed `inout` after the arguments that follow
                // it, where lowering does so before them. So those must not change it.
                let (second, last) = match first.contains("iFrame") {
                    true => (self.value(0), self.place(0)),
                    false => (a, self.place(depth)),
                };
                format!("f{function}({first}, {second}, {last})")
            }
            _ => format!("({a} {} {b})", self.one_of(&["+", "-", "*", "^"])),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.below(8) {
            0..=2 if depth > 0 => {
                let (a, b) = (self.condition(depth - 1), self.condition(depth - 1));
                format!("({a} {} {b})", self.one_of(&["&&", "||", "^^"]))
            }
            3 => "pair == shared_pair".to_owned(),
            _ => format!("({} & 1) == 0", self.value(depth)),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        (0..=self.below(2 + depth as usize)).map(|_| self.statement(depth) + "\n").collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 6 } else { 12 }) {
            0 | 1 => format!("{} = {};", self.place(2), self.value(2)),
            2 => format!("{{ int b = {}, fresh; total += b + fresh++; }}", self.value(2)),
            3 if self.loops > 0 => {
                format!("if ({}) {};", self.condition(1), self.one_of(&["break", "continue"]))
            }
            4 => format!("shared_pair = {} ? pair : shared_pair;", self.condition(1)),
            3..=5 => format!("{};", self.value(2)),
            6 | 7 => {
                let [first, second] = [2, 1].map(|depth| self.condition(depth));
                let [a, b, c] = [(); 3].map(|()| self.block(depth - 1));
                format!("if ({first}) {{ {a} }} else if ({second}) {{ {b} }} else {{ {c} }}")
            }
            8 => {
                let (selector, end) = (self.value(2), self.one_of(&["", "break;"]));
                let [a, b, c] = [depth - 1, 0, 0].map(|depth| self.block(depth));
                format!(
                    "switch (({selector}) & 3) {{ case 0: {a} {end} default: {b} {end} case 2: {c} }}"
                )
            }
            kind => {
                self.loops += 1;
                let (test, step, body) = (self.condition(1), self.value(2), self.block(depth - 1));
                self.loops -= 1;
                match kind {
                    9 => format!("{{ int i = 0; do {{ {body} }} while (++i < 3 && {test}); }}"),
                    _ => format!("for (int i = 0; i < 3 && {test}; i++, {step}) {{ {body} }}"),
                }
            }
        }
    }
}
