# One line to a subject: NAME is built from test_NAME.c, with these further dependencies.
unit_tests = {
  'cluster_kernels': [cluster],
  'network': [network],
  'readers': [readers],
  'styblinski': [product],
  'table': [],
  'task': [],
  'text': [],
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
