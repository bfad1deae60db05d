# Plays each scene in scenes.txt for three frames, and saves the last beside it.
extends SceneTree

const SIZE = Vector2(128, 72)

var _port: ColorRect
var _frame: int = 0


func _init() -> void:
	VisualServer.connect("frame_pre_draw", self, "_set_clock")
	call_deferred("_play_all")


func _play_all() -> void:
	var list := File.new()
	list.open("res://scenes.txt", File.READ)
	for path in list.get_as_text().split("\n"):
		printerr("PLAYING ", path)
		var viewport := Viewport.new()
		viewport.size = SIZE
		viewport.usage = Viewport.USAGE_2D
		viewport.render_target_v_flip = true
		viewport.render_target_update_mode = Viewport.UPDATE_ALWAYS
		yield(VisualServer, "frame_post_draw")
		_port = load(path).instance()
		viewport.add_child(_port)
		root.add_child(viewport)
		for frame in 3:
			_frame = frame
			yield(VisualServer, "frame_post_draw")
		viewport.get_texture().get_data().save_png(path.get_base_dir().plus_file("drawn.png"))
		_port = null
		viewport.queue_free()
	quit()


func _set_clock() -> void:
	if _port:
		var time: float = 2.5 + 0.25 * _frame
		for material in _port.buffers + [_port.material]:
			material.set_shader_param("set_time", time)
			material.set_shader_param("iDate", Plane(2024, 0, 1, 43200 + time))
