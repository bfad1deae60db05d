# Plays a shader that was translated by shadeport: feeds its inputs, and draws its buffers.
extends ColorRect

# In the order in which they run. The last is drawn by this node's own material.
const PASSES = []
# The parameters that the buffers take from this node's material.
const SHARED = []

## The material of each buffer.
@export var buffers: Array = []

var _frame: int = 0
var _mouse := Vector4()
# For each buffer's name, the viewport that was drawn last and the one to draw next.
var _viewports: Dictionary = {}


func _ready() -> void:
	var parent: Node = self
	# A viewport is drawn before its parent, so each buffer goes inside the one that follows it.
	for index: int in range(buffers.size() - 1, -1, -1):
		var pair: Array = [_viewport(buffers[index]), _viewport(buffers[index])]
		parent.add_child(pair[0])
		pair[0].add_child(pair[1])
		parent = pair[1]
		_viewports[PASSES[index].name] = pair
	for index: int in PASSES.size():
		for sampler: String in PASSES[index].channels:
			var channel: Dictionary = PASSES[index].channels[sampler]
			if channel.has("picture") and _material(index).get_shader_parameter(sampler) == null:
				_material(index).set_shader_parameter(sampler, _picture(channel))


func _process(delta: float) -> void:
	var now: Dictionary = Time.get_datetime_dict_from_system()
	var seconds: float = 3600 * now.hour + 60 * now.minute + now.second + fmod(Time.get_unix_time_from_system(), 1.0)
	var pixels: Vector2 = _whole(size)
	for index: int in PASSES.size():
		var step: Dictionary = PASSES[index]
		var own: Vector2 = step.get("size", _whole(pixels * step.get("scale", 1.0)))
		var share: Vector2 = own / pixels
		var target: ShaderMaterial = _material(index)
		target.set_shader_parameter("node_size", own)
		target.set_shader_parameter("iFrame", _frame)
		target.set_shader_parameter("iTimeDelta", delta)
		target.set_shader_parameter("iFrameRate", 1.0 / maxf(delta, 0.0001))
		target.set_shader_parameter("iDate", Vector4(now.year, now.month - 1, now.day, seconds))
		target.set_shader_parameter("iMouse", _mouse * Vector4(share.x, share.y, share.x, share.y))
		target.set_shader_parameter("pointer", _place(get_local_mouse_position()) * share)
		for sampler: String in step.channels:
			if _viewports.has(step.channels[sampler].get("buffer")):
				target.set_shader_parameter(sampler, _viewports[step.channels[sampler].buffer][0].get_texture())
		if index < buffers.size():
			_draw_buffer(target, _viewports[step.name], own)
	_frame += 1
	_mouse.w = -absf(_mouse.w)


func _gui_input(event: InputEvent) -> void:
	if event is InputEventMouseButton and event.button_index == MOUSE_BUTTON_LEFT:
		var at: Vector2 = _place(event.position)
		_mouse = Vector4(at.x, at.y, at.x, at.y) if event.pressed else _mouse * Vector4(1, 1, -1, 1)
	elif event is InputEventMouseMotion and _mouse.z > 0.0:
		var at: Vector2 = _place(event.position)
		_mouse = Vector4(at.x, at.y, _mouse.z, _mouse.w)


func _notification(what: int) -> void:
	if what == NOTIFICATION_RESIZED:
		_frame = 0


func _draw_buffer(target: ShaderMaterial, pair: Array, pixels: Vector2) -> void:
	for parameter: String in SHARED:
		target.set_shader_parameter(parameter, material.get_shader_parameter(parameter))
	for viewport: SubViewport in pair:
		if viewport.size != Vector2i(pixels):
			viewport.size = Vector2i(pixels)
	pair.reverse()
	pair[0].render_target_update_mode = SubViewport.UPDATE_ONCE


func _material(index: int) -> ShaderMaterial:
	return buffers[index] if index < buffers.size() else material


func _place(point: Vector2) -> Vector2:
	return Vector2(point.x, size.y - point.y).floor()


func _whole(pixels: Vector2) -> Vector2:
	return Vector2(maxf(roundf(pixels.x), 1.0), maxf(roundf(pixels.y), 1.0))


func _viewport(drawn: ShaderMaterial) -> SubViewport:
	var viewport := SubViewport.new()
	viewport.disable_3d = true
	viewport.use_hdr_2d = true
	viewport.transparent_bg = true
	viewport.render_target_clear_mode = SubViewport.CLEAR_MODE_ONCE
	viewport.render_target_update_mode = SubViewport.UPDATE_DISABLED
	var rectangle := ColorRect.new()
	rectangle.material = drawn
	rectangle.set_anchors_preset(Control.PRESET_FULL_RECT)
	viewport.add_child(rectangle)
	return viewport


func _picture(channel: Dictionary) -> Texture2D:
	var image: Image = load(get_script().resource_path.get_base_dir().path_join(channel.picture)).get_image()
	if channel.filter == "mipmap":
		image.generate_mipmaps()
	return ImageTexture.create_from_image(image)
