library_include = include_directories('include')
library_sources = files('blank.c', 'clm.c', 'order.c', 'relay.c', 'view.c')
library_header = files('include/clm/clm.h')
library_exports = meson.current_source_dir() / 'exports.map'
