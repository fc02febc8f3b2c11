fit_sources = files('aliases.c', 'data.c', 'fit.c', 'guess.c', 'loss.c', 'model.c', 'picture.c',
  'probe.c', 'results.c', 'structure.c', 'symmetry.c')
