project('clmhost', 'c',
  version: '0.2.0',
  license: ['GPL-3.0-or-later', 'MIT'],
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2',
    'pkgconfig.relocatable=true'])

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-fno-math-errno', language: 'c')
libm = cc.find_library('m')

# A kernel is compiled once for each of these levels, and one is chosen at run time.
kernel_args = ['-ffp-contract=fast']
cpu_levels = {'portable': kernel_args + ['-DCLM_LEVEL=portable']}
if host_machine.cpu_family() == 'x86_64'
  cpu_levels += {
    'avx2': kernel_args + ['-DCLM_LEVEL=avx2', '-mavx2', '-mfma'],
    'avx512': kernel_args + ['-DCLM_LEVEL=avx512', '-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma'],
  }
endif

plugin_dir = get_option('libdir') / 'clmhost'
program_dir = get_option('libexecdir') / 'clmhost'
conf_dir = get_option('datadir') / 'clmhost' / 'conf'

subdir('sdk')
# A plugin's project needs only the SDK, and none of the host's dependencies.
if meson.is_subproject()
  subdir_done()
endif
subdir('core')
subdir('plugins')

# At the top of the build folder, where it finds plugins/ and conf/ beside it.
clmhost = executable('clmhost', cli_sources, dependencies: core, install: true)
executable('clmhost-daemon', server_sources, dependencies: [core, server_deps], install: true,
  install_dir: program_dir)

# A program that links a sanitized library needs the sanitizers too.
sanitizers = get_option('b_sanitize') == 'none' ? [] : ['-fsanitize=' + get_option('b_sanitize')]
libclm = shared_library('clm', library_sources, include_directories: library_include,
  dependencies: core, link_args: '-Wl,--version-script=' + library_exports,
  link_depends: library_exports, soversion: 0, version: meson.project_version(), install: true)
install_headers(library_header, subdir: 'clm')
import('pkgconfig').generate(name: 'clm', description: 'The global optimizer of clmhost',
  libraries: [libclm, sanitizers], install_dir: get_option('libdir') / 'pkgconfig')

run_command('ln', '-sfn', meson.current_source_dir() / 'conf', meson.current_build_dir() / 'conf',
  check: true)
install_subdir('conf', install_dir: conf_dir, strip_directory: true)

subdir('packaging')
if not get_option('tests').disabled()
  subdir('sdk/examples')
endif
subdir('tests')
