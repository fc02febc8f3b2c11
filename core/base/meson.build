core_sources += files(
  'c_locale.c',
  'clock.c',
  'cpu.c',
  'crew.c',
  'dense.c',
  'error.c',
  'number.c',
  'parallel.c',
  'path.c',
  'pool.c',
  'quota.c',
  'random.c',
  'store.c',
  'text.c',
  'thread.c',
  'trim.c',
)

install = configuration_data()
install.set_quoted('PROGRAM_VERSION', meson.project_version())
install.set_quoted('INSTALL_PREFIX', get_option('prefix'))
install.set_quoted('INSTALL_BIN_DIR', get_option('bindir'))
install.set_quoted('INSTALL_LIB_DIR', get_option('libdir'))
install.set_quoted('INSTALL_PACKAGE_DIR', package_dir.replace(get_option('prefix') + '/', ''))
install.set_quoted('INSTALL_PLUGIN_DIR', plugin_dir)
install.set_quoted('INSTALL_CONF_DIR', conf_dir)
install.set_quoted('INSTALL_PROGRAM_DIR', program_dir)
install.set_quoted('INSTALL_SDK_DIR', sdk_dir)
configure_file(output: 'install.h', configuration: install)
