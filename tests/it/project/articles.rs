//! Shaders in Markdown and in a tutorial's plain text.

use super::*;

const TUTORIAL: &str = "# Steps

``````float level() { return ONE; }
``````

That needs a constant, which goes first, and it replaces nothing:

```glsl title=\"step two\"
#define ONE 1.0
float level() { return ONE; }
vec3 paint() { return vec3(0.0, level(), 0.0); }
void mainImage(out vec4 c, in vec2 p) {
    vec3 colour = paint();
    c = vec4(colour.rgb, 1.0);
}
```

```
...
vec3 tint = somewhere(inside, a, loop);
```

~~~void mainImage(out vec4 c, in vec2 p) {
    vec3 tint = paint().gbr;
    c = vec4(tint, 1.0);
}
~~~
";

#[test]
fn the_most_complete_block_is_used_and_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.md", TUTORIAL);
    sandbox.run("check a.md").exits(0).says("most complete, block 2").says("block 4 (line 23)");
    assert_eq!(colour(&sandbox, "a.md"), GREEN);
    sandbox.run("check a.md --block 5").exits(2).says("it has 4");
}

#[test]
fn a_block_borrows_what_it_lacks_from_earlier_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("a.md", TUTORIAL);
    assert_eq!(colour(&sandbox, "a.md --block 4"), RED);
}

#[test]
fn errors_point_into_the_article_even_in_borrowed_code() {
    let sandbox = Sandbox::new();
    sandbox.write("a.md", TUTORIAL.replace("0.0, level()", "oops, level()"));
    let error = &sandbox.run("check a.md --block 4 --json").exits(1).json()["diagnostics"][0];
    assert_eq!((&error["line"], &error["column"]), (&json!(11), &json!(28)));
}

#[test]
fn code_is_found_between_paragraphs_with_its_vertex_shader() {
    let sandbox = Sandbox::new();
    let article = "Colour from a vertex
float values go from one stage to the next, and don't need a fence.
varying vec3 tint;
void main() {
    tint = vec3(0.0, 1.0, 0.0);
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}
The fragment shader only shows it:
varying vec3 tint; // from above

void main()
{
    gl_FragColor = vec4(tint, 1.0);
}
var material = new THREE.ShaderMaterial({});
";
    for name in ["a.txt", "a.md"] {
        sandbox.write(name, article);
        assert_eq!(colour(&sandbox, name), GREEN);
    }
}

#[test]
fn an_article_without_a_usable_shader_says_why() {
    let sandbox = Sandbox::new();
    sandbox.write("flat.md", TUTORIAL.replace('\n', " "));
    sandbox.run("check flat.md").exits(2).says("lost its line breaks");
    sandbox.write("part.md", "Only this:\n```glsl\nfloat f() { return 1.0; }\n```\n");
    sandbox.run("check part.md").exits(2).says("no code block that holds a whole shader");
}
