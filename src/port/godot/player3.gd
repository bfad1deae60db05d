# Plays a shader that was translated by shadeport: feeds its inputs, and draws its buffers.
extends ColorRect

# In the order in which they run. The last is drawn by this node's own material.
const PASSES = []
# The parameters that the buffers take from this node's material.
const SHARED = []

const FILTERS = {"nearest": 0, "linear": Texture.FLAG_FILTER, "mipmap": Texture.FLAG_FILTER | Texture.FLAG_MIPMAPS}
const WRAPS = {"clamp": 0, "repeat": Texture.FLAG_REPEAT, "mirror": Texture.FLAG_MIRRORED_REPEAT}

# The material of each buffer.
export(Array, Resource) var buffers: Array = []

var _frame: int = 0
var _dragged := Vector2()
var _pressed := Vector2()
# For each buffer's name, the viewport that was drawn last and the one to draw next.
var _viewports: Dictionary = {}


func _ready() -> void:
	# Viewports are drawn in the order in which they enter the tree.
	for index in buffers.size():
		_viewports[PASSES[index].name] = [_viewport(buffers[index]), _viewport(buffers[index])]
	for index in PASSES.size():
		for sampler in PASSES[index].channels:
			var channel: Dictionary = PASSES[index].channels[sampler]
			if channel.has("picture") and _material(index).get_shader_param(sampler) == null:
				_material(index).set_shader_param(sampler, _picture(channel))


func _process(delta: float) -> void:
	var now: Dictionary = OS.get_datetime()
	var seconds: float = 3600 * now.hour + 60 * now.minute + now.second + OS.get_system_time_msecs() % 1000 / 1000.0
	var pixels: Vector2 = _whole(rect_size)
	for index in PASSES.size():
		var step: Dictionary = PASSES[index]
		var own: Vector2 = step.get("size", _whole(pixels * step.get("scale", 1.0)))
		var dragged: Vector2 = _dragged * own / pixels
		var pressed: Vector2 = _pressed * own / pixels
		var target: ShaderMaterial = _material(index)
		target.set_shader_param("node_size", own)
		target.set_shader_param("iFrame", _frame)
		target.set_shader_param("iTimeDelta", delta)
		target.set_shader_param("iFrameRate", 1.0 / max(delta, 0.0001))
		target.set_shader_param("iDate", Plane(now.year, now.month - 1, now.day, seconds))
		target.set_shader_param("iMouse", Plane(dragged.x, dragged.y, pressed.x, pressed.y))
		target.set_shader_param("pointer", _place(get_local_mouse_position()) * own / pixels)
		for sampler in step.channels:
			var channel: Dictionary = step.channels[sampler]
			if _viewports.has(channel.get("buffer")):
				var texture: Texture = _viewports[channel.buffer][0].get_texture()
				texture.flags = FILTERS[channel.filter] | WRAPS[channel.wrap]
				target.set_shader_param(sampler, texture)
		if index < buffers.size():
			_draw_buffer(target, _viewports[step.name], own)
	_frame += 1
	_pressed.y = -abs(_pressed.y)


func _gui_input(event: InputEvent) -> void:
	if event is InputEventMouseButton and event.button_index == BUTTON_LEFT:
		_pressed = _place(event.position) if event.pressed else -_pressed.abs()
	if event is InputEventMouse and _pressed.x > 0.0:
		_dragged = _place(event.position)


func _notification(what: int) -> void:
	if what == NOTIFICATION_RESIZED:
		_frame = 0


func _draw_buffer(target: ShaderMaterial, pair: Array, pixels: Vector2) -> void:
	for parameter in SHARED:
		target.set_shader_param(parameter, material.get_shader_param(parameter))
	for viewport in pair:
		viewport.size = pixels
		viewport.get_child(0).rect_size = pixels
	pair.invert()
	pair[0].render_target_update_mode = Viewport.UPDATE_ONCE


func _material(index: int) -> ShaderMaterial:
	return buffers[index] if index < buffers.size() else material


func _place(point: Vector2) -> Vector2:
	return Vector2(point.x, rect_size.y - point.y).floor()


func _whole(pixels: Vector2) -> Vector2:
	return Vector2(max(round(pixels.x), 1.0), max(round(pixels.y), 1.0))


func _viewport(drawn: ShaderMaterial) -> Viewport:
	# Only a viewport that is made for 3D holds floats.
	var viewport := Viewport.new()
	viewport.usage = Viewport.USAGE_3D_NO_EFFECTS
	viewport.own_world = true
	viewport.hdr = true
	viewport.transparent_bg = true
	viewport.render_target_clear_mode = Viewport.CLEAR_MODE_ONLY_NEXT_FRAME
	viewport.render_target_v_flip = true
	viewport.render_target_update_mode = Viewport.UPDATE_DISABLED
	var rectangle := ColorRect.new()
	rectangle.material = drawn
	viewport.add_child(rectangle)
	add_child(viewport)
	return viewport


func _picture(channel: Dictionary) -> Texture:
	var path: String = get_script().resource_path.get_base_dir().plus_file(channel.picture)
	var image := Image.new()
	# Until the editor has imported a picture, there is only its file.
	if ResourceLoader.exists(path):
		image = load(path).get_data()
	elif image.load(path) != OK:
		return null
	# Godot stores bytes as sRGB, and OpenGL decodes those for a shader that has `texelFetch`.
	image.convert(Image.FORMAT_RGBAF)
	var texture := ImageTexture.new()
	texture.create_from_image(image, FILTERS[channel.filter] | WRAPS[channel.wrap])
	return texture
