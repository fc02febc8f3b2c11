glpk = dependency('glpk', required: false, method: 'pkg-config')
if not glpk.found()
  glpk = cc.find_library('glpk', has_headers: 'glpk.h')
endif

core_include = include_directories('.')
core_deps = [sdk, libm, glpk, dependency('openmp')]
core_sources = []
core_kernels = []

# Each folder adds to the lists above, and imports only from those before it.
foreach folder : ['base', 'config', 'problem', 'local', 'clm', 'search', 'output']
  subdir(folder)
endforeach

core_levels = []
foreach level, args : cpu_levels
  core_levels += static_library('core-' + level, core_kernels,
    c_args: args, dependencies: sdk, include_directories: core_include)
endforeach

core = declare_dependency(
  link_with: static_library('core', core_sources,
    dependencies: core_deps, include_directories: core_include, link_with: core_levels),
  dependencies: core_deps,
  include_directories: core_include)

subdir('cli')
