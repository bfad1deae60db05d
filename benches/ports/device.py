"""Draws one fragment shader over a quad with wgpu on lavapipe, in a process that may hang or crash."""

import functools
import multiprocessing
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import wgpu  # type: ignore[import-untyped, unused-ignore]
from common import HEIGHT, SECONDS, WIDTH, Failure, Outcome, Picture, Skipped, from_bytes
from PIL import Image

# `uv` comes at location 0 with v running up in Unity, and at 2 with v running down in Bevy.
QUAD = """
struct Corner {
    @builtin(position) position: vec4f,
    %s
}

@vertex fn main(@builtin(vertex_index) index: u32) -> Corner {
    let at = vec2f(vec2(index & 1, index >> 1));
    return Corner(vec4(2 * at - 1, 0, 1), %s);
}"""
UNITY_QUAD = QUAD % ("@location(0) uv: vec2f", "at")
BEVY_QUAD = QUAD % (
    "@location(0) a: vec4f, @location(1) b: vec3f, @location(2) uv: vec2f",
    "vec4f(), vec3f(), vec2(at.x, 1 - at.y)",
)


@dataclass
class Texture:
    file: Path
    rows_run_up: bool


@dataclass
class Sampler:
    filter: str
    wrap: str


@dataclass
class Drawing:
    vertex: str
    fragment: str | bytes
    entry_point: str
    # By group and binding.
    resources: dict[tuple[int, int], bytes | Texture | Sampler]


@functools.cache
def lavapipe() -> Any:
    adapters = wgpu.gpu.enumerate_adapters_sync()
    return next(it for it in adapters if it.info["backend_type"] == "Vulkan").request_device_sync()


def bound(resource: bytes | Texture | Sampler) -> tuple[dict[str, Any], Any]:
    """A resource's layout, and the resource."""
    device = lavapipe()
    if isinstance(resource, bytes):
        return {"buffer": {}}, {"buffer": device.create_buffer_with_data(data=resource, usage="UNIFORM")}
    if isinstance(resource, Sampler):
        filters = {"mag_filter": resource.filter, "min_filter": resource.filter}
        return {"sampler": {}}, device.create_sampler(
            address_mode_u=resource.wrap, address_mode_v=resource.wrap, **filters
        )
    image = Image.open(resource.file).convert("RGBA")
    image = image.transpose(Image.Transpose.FLIP_TOP_BOTTOM) if resource.rows_run_up else image
    texture = device.create_texture(
        size=(*image.size, 1), format="rgba8unorm", usage="TEXTURE_BINDING|COPY_DST"
    )
    device.queue.write_texture(
        {"texture": texture}, image.tobytes(), {"bytes_per_row": 4 * image.width}, texture.size
    )
    return {"texture": {}}, texture.create_view()


def render(drawing: Drawing) -> Picture:
    """The target encodes linear light, as both hosts' do."""
    device, layouts, groups = lavapipe(), [], []
    for group in range(1 + max(group for group, _ in drawing.resources)):
        own = {binding: bound(it) for (its, binding), it in drawing.resources.items() if its == group}
        entries = [{"binding": at, "visibility": "FRAGMENT", **kind} for at, (kind, _) in own.items()]
        layouts.append(device.create_bind_group_layout(entries=entries))
        entries = [{"binding": at, "resource": it} for at, (_, it) in own.items()]
        groups.append(device.create_bind_group(layout=layouts[-1], entries=entries))
    target = device.create_texture(
        size=(WIDTH, HEIGHT, 1), format="rgba8unorm-srgb", usage="RENDER_ATTACHMENT|COPY_SRC"
    )
    fragment = {
        "module": device.create_shader_module(code=drawing.fragment),
        "entry_point": drawing.entry_point,
    }
    pipeline = device.create_render_pipeline(
        layout=device.create_pipeline_layout(bind_group_layouts=layouts),
        vertex={"module": device.create_shader_module(code=drawing.vertex), "entry_point": "main"},
        primitive={"topology": "triangle-strip"},
        fragment={**fragment, "targets": [{"format": target.format}]},
    )
    encoder = device.create_command_encoder()
    attachment = {
        "view": target.create_view(),
        "load_op": "clear",
        "store_op": "store",
        "clear_value": (0, 0, 0, 1),
    }
    recording = encoder.begin_render_pass(color_attachments=[attachment])
    recording.set_pipeline(pipeline)
    for index, each in enumerate(groups):
        recording.set_bind_group(index, each)
    recording.draw(4)
    recording.end()
    device.queue.submit([encoder.finish()])
    return from_bytes(
        bytes(device.queue.read_texture({"texture": target}, {"bytes_per_row": 4 * WIDTH}, target.size))
    )


def attempt(drawing: Drawing) -> Outcome:
    try:
        return render(drawing)
    except wgpu.GPUError as error:
        return Failure(str(error))


def draw_all(makers: Iterator[Callable[[], Drawing]]) -> Iterator[Outcome]:
    worker = multiprocessing.Pool(1)
    for make in makers:
        try:
            yield worker.apply_async(attempt, [make()]).get(SECONDS)
        except (Failure, Skipped) as outcome:
            yield outcome
        except multiprocessing.TimeoutError:
            worker.terminate()
            worker = multiprocessing.Pool(1)
            yield Failure(f"no picture in {SECONDS} s")
    worker.terminate()
