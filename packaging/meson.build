doc_dir = get_option('datadir') / 'doc' / 'clmhost'
install_subdir(meson.project_source_root() / 'docs', install_dir: doc_dir)
install_data('../LICENSE', '../README.md', install_dir: doc_dir)

install_data('completion.bash', rename: 'clmhost',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')

if meson.can_run_host_binaries()
  custom_target(input: 'clmhost.1.in', output: 'clmhost.1', capture: true,
    command: [find_program('python3'), files('make_man_page.py'), clmhost, '@INPUT@'],
    install: true, install_dir: get_option('mandir') / 'man1')
endif
