# Both are built only when a benchmark asks for them.
shared_module('opened', 'opened.c', name_prefix: '', dependencies: core, build_by_default: false)
if add_languages('cpp', native: false, required: false)
  pagmo = meson.get_compiler('cpp').find_library('pagmo', required: false, disabler: true)
  shared_module('cec2006', 'cec2006.cpp', name_prefix: '', dependencies: [sdk, pagmo],
    override_options: ['cpp_std=c++17'], build_by_default: false)
endif
