//! Hosts a translated shader with plain wgpu, from its WGSL and `reflection.json` alone.
//!
//! ```sh
//! shadeport compile shadertoy/flood --target wgsl -o target/flood
//! cargo run --example wgpu_host -- target/flood flood.png
//! ```

mod host;

const SIZE: [u32; 2] = [800, 450];
const FRAMES: u32 = 30;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [folder, output] = &arguments[..] else {
        return Err("usage: wgpu_host FOLDER PICTURE.png".into());
    };
    let mut host = host::Host::open(folder.as_ref(), SIZE)?;
    for frame in 0..FRAMES {
        host.draw(frame);
    }
    Ok(host.picture()?.save(output)?)
}
