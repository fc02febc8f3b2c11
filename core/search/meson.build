core_sources += files(
  'account.c',
  'dispatch.c',
  'minima.c',
  'search.c',
  'setup.c',
  'shares.c',
  'stop.c',
  'team.c',
  'totals.c',
  'trace.c',
  'turn.c',
)
