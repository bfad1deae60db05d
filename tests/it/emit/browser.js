// What the tests run in Chromium.

const [WIDTH, HEIGHT] = [16, 4];

const text = async (path) => (await fetch(path)).text();

async function report(job) {
  const argument = JSON.parse(await text("argument.json"));
  const answer = await job(argument).then((value) => ({ value }), (error) => ({ error: String(error) }));
  fetch("answer", { method: "POST", body: JSON.stringify(answer) });
}

// Runs `job` on each item, and gives its result or what it threw.
async function each(items, job) {
  const results = [];
  for (const item of items) results.push(await job(item).catch((error) => error.message));
  return results;
}

const openDevice = async () => (await navigator.gpu.requestAdapter()).requestDevice();

async function compileWgsl(device, path) {
  const module = device.createShaderModule({ code: await text(path) });
  const error = (await module.getCompilationInfo()).messages.find((m) => m.type === "error");
  if (error) throw new Error(`${error.lineNum}:${error.linePos}: ${error.message}`);
  return module;
}

async function tint(paths) {
  const device = await openDevice();
  return each(paths, (path) => compileWgsl(device, path).then(() => "ok"));
}

// The block that `render` gives the first frame.
function firstFrame({ size, members }) {
  const values = {
    iResolution: [WIDTH, HEIGHT, 1], iTimeDelta: [1 / 60], iFrameRate: [60], iSampleRate: [44100],
    iDate: [2024, 0, 1, 43200],
  };
  const block = new ArrayBuffer(size);
  for (const { name, offset, component, rows, value } of members) {
    const numbers = new (component === "float" ? Float32Array : Uint32Array)(block, offset);
    (value ?? values[name])?.forEach((n, i) => (numbers[Math.floor(i / rows) * 4 + (i % rows)] = n));
  }
  return block;
}

const imagePass = async (folder) => JSON.parse(await text(`${folder}/reflection.json`)).passes.at(-1);

function verdict(pixels) {
  const wrong = pixels.findIndex((level, i) => i % 4 < 3 && Math.abs(level - [0, 255, 0][i % 4]) > 1);
  return wrong < 0 ? "green" : `pixel ${wrong >> 2} is ${pixels.slice(wrong & ~3, (wrong & ~3) + 3)}`;
}

async function drawOnWebGpu(folders) {
  const device = await openDevice();
  const { UNIFORM, COPY_DST, MAP_READ } = GPUBufferUsage;
  const [format, visibility] = ["rgba8unorm", GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT];
  const black = device.createTexture({ format, size: [1, 1], usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST });
  device.queue.writeTexture({ texture: black }, new Uint8Array([0, 0, 0, 255]), {}, [1, 1]);

  return each(folders, async (folder) => {
    const pass = await imagePass(folder);
    const { vertex, fragment } = pass.stages.wgsl;
    const module = await compileWgsl(device, `${folder}/${fragment.file}`);
    const buffer = device.createBuffer({ size: pass.uniforms.size, usage: UNIFORM | COPY_DST });
    device.queue.writeBuffer(buffer, 0, firstFrame(pass.uniforms));
    const entries = [{ binding: pass.uniforms.slots.wgsl.binding, visibility, buffer: {}, resource: { buffer } }];
    for (const { slots } of pass.textures) {
      entries.push({ binding: slots.wgsl.texture, visibility, texture: {}, resource: black.createView() });
      entries.push({ binding: slots.wgsl.sampler, visibility, sampler: {}, resource: device.createSampler() });
    }
    const layout = device.createBindGroupLayout({ entries });
    const pipeline = await device.createRenderPipelineAsync({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      vertex: { module, entryPoint: vertex.entry_point },
      fragment: { module, entryPoint: fragment.entry_point, targets: [{ format }] },
    });

    const size = [WIDTH, HEIGHT];
    const texture = device.createTexture({ format, size, usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC });
    const encoder = device.createCommandEncoder();
    const draw = encoder.beginRenderPass({ colorAttachments: [{ view: texture.createView(), loadOp: "clear", storeOp: "store" }] });
    draw.setPipeline(pipeline);
    draw.setBindGroup(0, device.createBindGroup({ layout, entries }));
    draw.draw(3);
    draw.end();
    const read = device.createBuffer({ size: 256 * HEIGHT, usage: COPY_DST | MAP_READ });
    encoder.copyTextureToBuffer({ texture }, { buffer: read, bytesPerRow: 256 }, size);
    device.queue.submit([encoder.finish()]);
    await read.mapAsync(GPUMapMode.READ);
    return verdict(new Uint8Array(read.getMappedRange()).filter((_, i) => i % 256 < 4 * WIDTH));
  });
}

async function drawOnWebGl(folders) {
  const gl = new OffscreenCanvas(WIDTH, HEIGHT).getContext("webgl2", { antialias: false, alpha: false });
  return each(folders, async (folder) => {
    const pass = await imagePass(folder);
    const program = gl.createProgram();
    for (const [stage, kind] of [["vertex", gl.VERTEX_SHADER], ["fragment", gl.FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, await text(`${folder}/${pass.stages.glsl[stage].file}`));
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
    gl.useProgram(program);

    const { block, binding } = pass.uniforms.slots.glsl;
    if (gl.getProgramParameter(program, gl.ACTIVE_UNIFORM_BLOCKS)) {
      gl.uniformBlockBinding(program, gl.getUniformBlockIndex(program, block), binding);
    }
    gl.bindBufferBase(gl.UNIFORM_BUFFER, binding, gl.createBuffer());
    gl.bufferData(gl.UNIFORM_BUFFER, firstFrame(pass.uniforms), gl.STATIC_DRAW);
    for (const { slots } of pass.textures) {
      gl.uniform1i(gl.getUniformLocation(program, slots.glsl.uniform), slots.glsl.unit);
    }
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    const pixels = new Uint8Array(4 * WIDTH * HEIGHT);
    gl.readPixels(0, 0, WIDTH, HEIGHT, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    const error = gl.getError();
    return error ? `GL error ${error}` : verdict(pixels);
  });
}

// Opens a page that `--target web` wrote, and waits until it runs.
async function openPage(address, width = 64, height = 48) {
  const frame = Object.assign(document.createElement("iframe"), { src: address, width, height });
  await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
  const page = frame.contentWindow;
  return { frame, page, player: await page.player, canvas: page.document.querySelector("canvas") };
}

function shown({ page, canvas }) {
  const error = page.document.getElementById("error");
  if (!error.hidden) throw new Error(error.textContent);
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  return [...copy.getImageData(0, 0, canvas.width, canvas.height).data.filter((_, i) => i % 4 < 3)];
}

async function stills(addresses) {
  return each(addresses, async (address) => {
    const opened = await openPage(address);
    return { rgb: shown(opened), title: opened.page.document.title, backend: opened.player.backend.name };
  });
}

async function soundBlock({ address, index, frames }) {
  const { player } = await openPage(address);
  return (await player.sound(index, {})).map((side) => [...side.slice(0, frames)]);
}

// The first pixel of a playing page: at the start, with a key down, and after rewinding.
async function playing(address) {
  const opened = await openPage(address);
  const { page } = opened;
  const pixelAfter = async (frames) => {
    for (let i = 0; i < frames; i++) await new Promise((resolve) => page.requestAnimationFrame(resolve));
    return shown(opened).slice(0, 3);
  };
  const start = await pixelAfter(12);
  page.dispatchEvent(new KeyboardEvent("keydown", { keyCode: 65 }));
  const pressed = await pixelAfter(2);
  page.document.getElementById("rewind").click();
  return { start, pressed, rewound: await pixelAfter(2) };
}

// What a visitor's page does, from being opened on a phone to being scrolled away. It takes
// WebGL2, whose canvas can be read between frames.
async function visit({ address, calm }) {
  const opened = await openPage(`${address}#renderer=webgl2`, 320, 100);
  const { page, frame, canvas } = opened;
  const find = (selector) => page.document.querySelector(selector);
  const frames = async (count) => {
    for (let i = 0; i < count; i++) await new Promise((resolve) => requestAnimationFrame(resolve));
  };
  const pixel = async (of = opened) => frames(4).then(() => shown(of).slice(0, 3));
  const steps = async ({ player }) => {
    let count = 0;
    await frames(10);
    player.step = (inputs) => (count++, Object.getPrototypeOf(player).step.call(player, inputs));
    return frames(10).then(() => count);
  };

  const start = await pixel();
  find("#settings").click();
  const overflows = [...page.document.querySelectorAll("input, button")].some((it) => it.getBoundingClientRect().right > 320);
  for (const [type, value] of [["range", 0.2], ["color", "#00c800"]]) {
    Object.assign(find(`[type=${type}]`), { value }).dispatchEvent(new Event("input", { bubbles: true }));
  }
  canvas.dispatchEvent(new PointerEvent("pointerdown", { pointerType: "touch", clientX: 77.5, clientY: 5 }));
  const changed = await pixel();
  const inSight = await steps(opened);
  frame.style.marginTop = "9999px";
  const outOfSight = await steps(opened);
  frame.remove();

  const still = await openPage(`${calm}#controls=0&renderer=webgl2`);
  const isBare = still.page.getComputedStyle(still.page.document.querySelector("footer")).display === "none";
  return { start, changed, overflows, runs: [inSight > 0, outOfSight > 0, (await steps(still)) > 0], calm: await pixel(still), isBare };
}

// The colours that a playing page goes through, until there are `count` of them.
async function colours({ address, count }) {
  const [opened, seen, start] = [await openPage(address), new Set(), performance.now()];
  while (seen.size < count && performance.now() - start < 60000) {
    await new Promise((resolve) => opened.page.requestAnimationFrame(resolve));
    seen.add(String(shown(opened).slice(0, 3)));
  }
  return { count: seen.size, offersSound: !opened.page.document.getElementById("sound").hidden };
}

// Runs several of these functions in one browser.
async function several(calls) {
  return each(calls, ([name, argument]) => globalThis[name](argument));
}
