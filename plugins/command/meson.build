server_text = custom_target('server_text', input: 'server.py', output: 'server_text.c',
  command: [find_program('embed_server.py'), '@INPUT@', '@OUTPUT@'])
answer_sources = files('answer.c', 'reply.c', 'words.c')
command_sources = [server_text, answer_sources, files(
  'command.c',
  'demands.c',
  'descendants.c',
  'environment.c',
  'exchange.c',
  'journal.c',
  'lookup.c',
  'program.c',
  'python.c',
  'scratch.c',
  'tail.c',
  'warden.c',
  'worker.c',
)]
