sdk = declare_dependency(include_directories: include_directories('include'))

# What a project gets that has this one as a subproject.
clm_plugin_dep = sdk
meson.override_dependency('clm-plugin', sdk)
if meson.is_subproject() or wheel
  subdir_done()
endif

install_subdir('include/clm', install_dir: get_option('includedir'))
import('pkgconfig').generate(
  name: 'clm-plugin',
  description: 'Headers for writing clmhost plugins',
  install_dir: get_option('datadir') / 'pkgconfig',
  extra_cflags: '-I${sdkdir}',
  variables: {'sdkdir': '${includedir}', 'plugindir': '${prefix}' / plugin_dir},
  uninstalled_variables: {'sdkdir': '${srcdir}/sdk/include'})

# `clmhost new` finds the template and the headers in one folder, built or installed.
install_data('LICENSE', install_dir: sdk_dir)
install_subdir('examples', install_dir: sdk_dir, exclude_files: 'meson.build')
foreach folder : ['include', 'template']
  install_subdir(folder, install_dir: sdk_dir)
  run_command('ln', '-sfn', meson.current_source_dir() / folder,
    meson.current_build_dir() / folder, check: true)
endforeach
