//! SwiftUI: a `[[stitchable]]` colour effect, and a view that plays it.

use std::fmt::Write;

use super::knob::Knob;
use super::lowered::{Functions, sampler_type};
use super::name::{Members, Name};
use super::plan::{Feed, Plan, use_of};
use crate::diagnostic::Diagnostic;
use crate::emit::{OutputFile, Target};
use crate::frontend::inputs::FrameInput;
use crate::lower::Component;
use crate::print::{SHADE, Source};
use crate::program::CompiledPass;
use crate::project::{Dimension, Filter, Wrap};

/// SwiftUI gives a texture of halves, where the code expects one of floats.
const PICTURE: &str = "\
struct ShaderPicture {
    metal::texture2d<half, metal::access::sample> texture;

    template <class... All> float4 sample(All... all) const { return float4(texture.sample(all...)); }
    template <class... All> float4 read(All... all) const { return float4(texture.read(all...)); }
    metal::uint get_width(metal::uint level = 0) const { return texture.get_width(level); }
    metal::uint get_height(metal::uint level = 0) const { return texture.get_height(level); }
};

";

/// Swift's keywords, and the members and locals of the view.
const RESERVED: &str = "
    any as associatedtype async await break case catch class continue default defer deinit do else enum
    extension fallthrough false fileprivate for func guard if import in init inout internal is let nil
    open operator private protocol public repeat rethrows return self some static struct subscript
    super switch throw throws true try typealias var where while
    body calendarDate displayScale drag effect geometry mouse seconds start timeline viewSize";

const DRAG: &str = "

    /// `iMouse`: where the drag is and where it began, in pixels from the bottom left.
    private func drag(in viewSize: CGSize) -> some Gesture {
        func pixels(_ point: CGPoint) -> SIMD2<Float> {
            SIMD2(Float(point.x * displayScale), Float((viewSize.height - point.y) * displayScale))
        }
        return DragGesture(minimumDistance: 0)
            .onChanged { mouse = SIMD4(lowHalf: pixels($0.location), highHalf: pixels($0.startLocation) * [1, -1]) }
            .onEnded { _ in mouse.z = -mouse.z }
    }";

const DATE: &str = "

    /// `iDate`: the year, the month from 0, the day, and the seconds since midnight.
    private var calendarDate: Shader.Argument {
        let (now, days) = (Date(), Calendar.current)
        let (year, month, day) = (days.component(.year, from: now), days.component(.month, from: now), days.component(.day, from: now))
        return .float4(Double(year), Double(month - 1), Double(day), now.timeIntervalSince(days.startOfDay(for: now)))
    }";

/// The texts that each of the effect's arguments adds to.
#[derive(Default)]
struct Lists {
    /// The effect's parameters, and what the view passes for them.
    parameters: Vec<String>,
    passed: Vec<String>,
    /// The arguments of the author's code.
    arguments: Vec<String>,
    properties: String,
}

pub(super) fn write(plan: &mut Plan) -> Result<Vec<OutputFile>, Diagnostic> {
    let functions = Functions::new(plan, false, &|_| true)?;
    let (sources, effect) = (functions.arguments().to_vec(), plan.name.camel() + "Effect");
    let ours = [&effect, "ShaderPicture"];
    let (pass, code) = functions.write(plan, Target::Msl, &ours)?;

    let (mut lists, mut members) = (Lists::default(), Members::new(RESERVED));
    for source in &sources {
        match source {
            Source::Place => lists.arguments.push("fragCoord".to_owned()),
            Source::Discarded => lists.arguments.push("discarded".to_owned()),
            &Source::Frame(input) => lists.add_input(input),
            Source::Uniform(_) => {
                plan.simple_knob(source)?.iter().for_each(|knob| lists.add_knob(knob, &mut members))
            }
        }
    }
    let sampler = lists.add_picture(plan, &pass, &mut members)?;

    let view = plan.name.pascal() + "View";
    let steps = format!(
        "1. Add this file and {view}.swift to an Xcode project for iOS 17 or macOS 14, and any picture to its assets.\n\
         2. Turn Fast Math off in the Metal compiler's build settings: it loses NaN and the order of sums.\n\
         3. Put `{view}()` where the picture is to be."
    );
    let code = code.replacen("// language: metal2.1\n", "", 1);
    let code = match sampler {
        None => code,
        Some(_) => {
            let code = code.replace("texture2d<float, metal::access::sample>", "ShaderPicture");
            code.replacen("\n\n", &format!("\n\n{PICTURE}"), 1)
        }
    };
    let entry = entry_point(&effect, &lists, sampler, sources.contains(&Source::Discarded));
    let swift = plan.header(&pass, &format!("{}.metal has the steps.", plan.name.pascal()))
        + &swift(&view, &effect, &lists);
    Ok(vec![
        OutputFile::text(
            plan.name.pascal() + ".metal",
            [plan.header(&pass, &steps), code, entry].concat(),
        ),
        OutputFile::text(view + ".swift", swift),
    ])
}

impl Lists {
    fn add(&mut self, parameter: String, passed: impl Into<String>, argument: impl Into<String>) {
        self.parameters.push(parameter);
        self.passed.push(passed.into());
        self.arguments.push(argument.into());
    }

    fn add_input(&mut self, input: FrameInput) {
        let name = input.name();
        let (ty, passed) = match input {
            FrameInput::Resolution => return self.arguments.push("float3(pixels, 1.0)".to_owned()),
            FrameInput::Upward => {
                return self.arguments.push("metal::sign(metal::dfdy(fragCoord.y))".to_owned());
            }
            FrameInput::Frame => {
                return self.add(format!("float {name}"), ".float(seconds * 60)", "int(iFrame)");
            }
            FrameInput::Mouse => ("float4", ".float4(mouse.x, mouse.y, mouse.z, mouse.w)"),
            FrameInput::Pointer => ("float2", ".float2(mouse.x, mouse.y)"),
            FrameInput::Date => ("float4", "calendarDate"),
            FrameInput::TimeDelta => ("float", ".float(1.0 / 60)"),
            FrameInput::FrameRate => ("float", ".float(60.0)"),
            _ => ("float", ".float(seconds)"),
        };
        self.add(format!("{ty} {name}"), passed, name);
    }

    /// An effect takes only floats and colours.
    fn add_knob(&mut self, knob: &Knob, members: &mut Members) {
        let name = members.claim(Name::new(&knob.name, "value").camel());
        let (own, size) = (
            format!("{name}_in"),
            if knob.ty.rows == 1 { String::new() } else { knob.ty.rows.to_string() },
        );
        let (swift, metal) = match knob.ty.component {
            Component::Float => ("Float", "float"),
            Component::Int => ("Int", "int"),
            Component::Uint => ("UInt", "metal::uint"),
            Component::Bool => ("Bool", "bool"),
        };
        knob.description.iter().for_each(|text| _ = writeln!(self.properties, "    /// {text}"));
        let numbers = knob.numbers();
        if knob.is_colour {
            let parts = ["red", "green", "blue", "opacity"]
                .iter()
                .zip(&numbers)
                .map(|(part, level)| format!("{part}: {level}"));
            _ = writeln!(
                self.properties,
                "    var {name} = Color({})",
                parts.collect::<Vec<_>>().join(", ")
            );
            // It arrives multiplied by its alpha.
            let argument = match knob.ty.rows {
                3 => format!("float3({own}.xyz)"),
                _ => format!(
                    "float4(float3({own}.xyz) / metal::max(float({own}.w), 0.0001), float({own}.w))"
                ),
            };
            return self.add(format!("half4 {own}"), format!(".color({name})"), argument);
        }
        let parts: Vec<_> = match &numbers[..] {
            [only] => {
                _ = writeln!(self.properties, "    var {name}: {swift} = {only}");
                vec![name]
            }
            all => {
                _ = writeln!(
                    self.properties,
                    "    var {name}: ({}) = ({})",
                    vec![swift; all.len()].join(", "),
                    all.join(", ")
                );
                (0..all.len()).map(|position| format!("{name}.{position}")).collect()
            }
        };
        let as_float = |part: &String| match knob.ty.component {
            Component::Float => part.clone(),
            Component::Bool => format!("Float({part} ? 1 : 0)"),
            Component::Int | Component::Uint => format!("Float({part})"),
        };
        let passed =
            format!(".float{size}({})", parts.iter().map(as_float).collect::<Vec<_>>().join(", "));
        let argument = if metal == "float" { own.clone() } else { format!("{metal}{size}({own})") };
        self.add(format!("float{size} {own}"), passed, argument);
    }

    /// Gives the declaration of the picture's sampler, if there is a picture.
    fn add_picture(
        &mut self,
        plan: &mut Plan,
        pass: &CompiledPass,
        members: &mut Members,
    ) -> Result<Option<String>, Diagnostic> {
        let refuse = |name, lacked| Err(plan.refusal(use_of(pass, name), lacked));
        let slot = match &pass.textures[..] {
            [] => return Ok(None),
            [only] if only.dimension == Dimension::Flat => only,
            [only] => return refuse(&only.name, "read a cubemap or a volume"),
            [_, second, ..] => return refuse(&second.name, "read a second picture"),
        };
        if let Feed::Picture(files) = plan.feed(pass, &slot.name, sampler_type(slot)) {
            let name = members.claim("picture".to_owned());
            _ = writeln!(
                self.properties,
                "    var {name} = Image(\"{}\")",
                files[0].trim_end_matches(".png")
            );
            self.add(
                "metal::texture2d<half, metal::access::sample> picture".to_owned(),
                format!(".image({name})"),
                "ShaderPicture{picture}",
            );
        }
        let sampling = plan.sampling(pass, &slot.name);
        if sampling.filter == Filter::Mipmap {
            plan.warn(
                use_of(pass, &slot.name),
                format!("`{}` is read through mipmaps, which SwiftUI does not make", slot.name),
            );
        }
        let mut globals = pass.module.global_variables.iter();
        if !globals.any(|(_, it)| it.binding.is_some_and(|it| it.binding == slot.sampler_binding()))
        {
            return Ok(Some(String::new()));
        }
        self.arguments.push("reading".to_owned());
        let filter = if sampling.filter == Filter::Nearest { "nearest" } else { "linear" };
        let wrap = match sampling.wrap {
            Wrap::Clamp => "clamp_to_edge",
            Wrap::Repeat => "repeat",
            Wrap::Mirror => "mirrored_repeat",
        };
        Ok(Some(format!(
            "    constexpr metal::sampler reading(metal::filter::{filter}, metal::address::{wrap});\n"
        )))
    }
}

fn entry_point(effect: &str, lists: &Lists, sampler: Option<String>, discards: bool) -> String {
    let parameters: String = lists.parameters.iter().map(|it| format!(",\n    {it}")).collect();
    let (arguments, sampler) = (lists.arguments.join(", "), sampler.unwrap_or_default());
    let (flag, test) = match discards {
        true => ("    bool discarded = false;\n", "    if (discarded) return half4(0.0);\n"),
        false => ("", ""),
    };
    format!(
        "
[[stitchable]] half4 {effect}(
    float2 position,
    half4 color,
    float2 viewSize,
    float displayScale{parameters}
) {{
    // SwiftUI counts points from the top, and the site pixels from the bottom.
    float2 pixels = viewSize * displayScale;
    float2 fragCoord = float2(position.x, viewSize.y - position.y) * displayScale;
{sampler}{flag}    float4 result = metal::clamp({SHADE}({arguments}), float4(0.0), float4(1.0));
{test}    return half4(float4(result.xyz * result.w, result.w));
}}
"
    )
}

fn swift(view: &str, effect: &str, Lists { passed, properties, .. }: &Lists) -> String {
    let has = |word| passed.iter().any(|it| it.contains(word));
    let (state, gesture, drag) = match has("mouse.x") {
        true => (
            "    @State private var mouse = SIMD4<Float>.zero\n",
            "\n                    .gesture(drag(in: geometry.size))",
            DRAG,
        ),
        false => ("", "", ""),
    };
    let date = if has("calendarDate") { DATE } else { "" };
    let passed: String = passed.iter().map(|it| format!(",\n            {it}")).collect();
    let gap = if properties.is_empty() { "" } else { "\n" };
    format!(
        "import SwiftUI

struct {view}: View {{
{properties}{gap}    @State private var start = Date()
{state}    @Environment(\\.displayScale) private var displayScale

    var body: some View {{
        TimelineView(.animation) {{ timeline in
            GeometryReader {{ geometry in
                Rectangle()
                    .colorEffect(effect(geometry.size, timeline.date.timeIntervalSince(start))){gesture}
            }}
        }}
    }}

    private func effect(_ viewSize: CGSize, _ seconds: Double) -> Shader {{
        ShaderLibrary.{effect}(
            .float2(viewSize),
            .float(displayScale){passed}
        )
    }}{drag}{date}
}}
"
    )
}
