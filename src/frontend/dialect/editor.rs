//! The inputs that VS Code's shader-toy extension has and the site has not.

use std::fmt::Write;

use super::{Setting, on_demand};
use crate::project::{Channel, Filter, Input, Sampling};

/// What `iChannelResolution` is read as in a shader with more than four channels.
pub(super) const CHANNEL_SIZES: &str = "shadeport_channelSizes";

/// The camera stays where it starts, and the only button is the left one.
const ON_DEMAND: [(&str, &str); 2] = [
    ("iMouseButton", "in vec4 iMouseButton = vec4(iMouse.z > 0.0, 0, 0, 0);\n"),
    ("iViewMatrix", "in mat4 iViewMatrix = mat4(1.0);\n"),
];

/// `declared` has the numbers of the channels that the prelude declares as `sampler2D`.
pub(super) fn prelude(setting: &Setting, declared: &[u8], channels: &mut Vec<Channel>) -> String {
    let survey = setting.survey;
    let mut prelude = String::from("\n");
    if !setting.project.strict || setting.code.is_for_editor {
        let free = ON_DEMAND.into_iter().filter(|(name, _)| survey.uses(name));
        prelude += &on_demand(&free.collect::<Vec<_>>(), survey);
    }
    if survey.channels().any(|index| index > 3) && survey.has("iChannelResolution") {
        let sizes = (0..10).map(|index| match index {
            ..4 => format!("iChannelResolution[{index}]"),
            _ if declared.contains(&index) => format!("vec3(textureSize(iChannel{index}, 0), 1)"),
            _ => "vec3(0)".to_owned(),
        });
        let sizes = sizes.collect::<Vec<_>>().join(", ");
        _ = writeln!(prelude, "in vec3 {CHANNEL_SIZES}[10] = vec3[]({sizes});");
    }
    if setting.code.wants_keyboard {
        prelude += &keyboard(setting, channels);
    }
    prelude
}

fn keyboard(setting: &Setting, channels: &mut Vec<Channel>) -> String {
    let sampling = Sampling { filter: Filter::Nearest, ..Sampling::SMOOTH };
    channels.push(Channel::new("iKeyboard", Input::Keyboard, sampling));
    let mut prelude = include_str!("glsl/keyboard.glsl").to_owned();
    if setting.survey.has("isKeyReleased") {
        channels.push(Channel::new("iKeyboardReleases", Input::KeyReleases, sampling));
        prelude += "bool isKeyReleased(int key) { return texelFetch(iKeyboardReleases, ivec2(key, 0), 0).x > 0.5; }";
    }
    let typed = (b'A'..=b'Z').chain(b'0'..=b'9').map(|code| (char::from(code).to_string(), code));
    let numpad = (0..10).map(|digit| (format!("Numpad{digit}"), 96 + digit));
    let function = (1..=12).map(|number| (format!("F{number}"), 111 + number));
    for (name, code) in typed.chain(numpad).chain(function) {
        _ = write!(prelude, "const int Key_{name} = {code};");
    }
    prelude
}
