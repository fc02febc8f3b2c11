module_sources = files('function.c', 'handle.c', 'module.c', 'squares.c')
module_exports = meson.current_source_dir() / 'exports.map'
subdir('clmhost')
