# The core's kernels as wide as AVX-512's, in instructions that every processor has.
wide_kernels = declare_dependency(link_with: static_library('core-wide', core_kernels,
  c_args: ['-DCLM_LEVEL=wide', '-DCLM_VEC_WIDTH=8', '-Wno-psabi'], dependencies: sdk,
  include_directories: core_include))

# One line to a subject: NAME is built from test_NAME.c, with these further dependencies.
unit_tests = {
  'cluster_fields': [cluster, molecules],
  'cluster_kernels': [cluster],
  'cluster_moves': [cluster],
  'constraints': [],
  'core_kernels': [wide_kernels],
  'crew': [],
  'descent': [],
  'library': [declare_dependency(link_with: libclm, include_directories: library_include)],
  'expression': [readers],
  'fold': [],
  'network': [network],
  'qp': [],
  'random': [],
  'readers': [readers],
  'ring': [dependency('gsl', required: get_option('tests'), disabler: true)],
  'run': [declare_dependency(link_args: '-Wl,--wrap=calloc')],
  'schedule': [],
  'styblinski': [product],
  'table': [],
  'task': [],
  'text': [],
  'trace': [],
}

# A test finds a shipped plugin at BUILD_DIR "/plugins/NAME.so", and its files under SOURCE_DIR.
unit_args = [
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
]
foreach name, more : unit_tests
  program = executable('test_' + name, 'test_' + name + '.c',
    c_args: unit_args, dependencies: [core, cmocka] + more)
  test(name, program, depends: shipped_plugins, timeout: 120)
endforeach
