readers = declare_dependency(
  link_with: static_library('readers', 'readers.c', 'formulas.c', 'materials.c', answer_sources,
    c_args: '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
    dependencies: [core, cluster, expression, metal, molecules]),
  dependencies: [core, cluster, expression, metal, molecules],
  include_directories: include_directories('.'))

# ./dev fuzz builds these with Clang, which alone has libFuzzer.
foreach name : ['text', 'table', 'ini', 'points', 'xyz', 'eam', 'molecules', 'formula', 'answer']
  executable('fuzz_' + name, 'fuzzer.c', c_args: '-DREADER_CHECK=check_' + name,
    link_args: '-fsanitize=fuzzer', dependencies: readers, build_by_default: false)
endforeach
