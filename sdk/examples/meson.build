# The tests run these. Each file's first lines give the command that builds it by hand.
example_defaults = plugin_defaults + {
  'dependencies': [sdk, libm],
  'c_args': '-Wno-unused-parameter',
}
foreach name : ['bowl', 'cauchy', 'circles', 'ringdown', 'thomson']
  shared_module(name, name + '.c', kwargs: example_defaults)
endforeach
shared_module('template', '../template/c/model.c', kwargs: example_defaults)

if add_languages('cpp', native: false, required: get_option('tests'))
  shared_module('chain', 'chain.cpp', override_options: 'cpp_std=c++11', kwargs: example_defaults)
endif
if add_languages('fortran', native: false, required: get_option('tests'))
  shared_module('muller', 'muller.c', 'muller_surface.f90', kwargs: example_defaults)
  shared_module('template_fortran', '../template/fortran/glue.c', '../template/fortran/model.f90',
    kwargs: example_defaults)
endif
