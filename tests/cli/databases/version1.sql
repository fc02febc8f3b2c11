-- A job database of version 1, as a killed daemon leaves it. Every release must open it, so this
-- file never changes.
PRAGMA application_id = 1129073994;
PRAGMA user_version = 1;
CREATE TABLE jobs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  state TEXT NOT NULL DEFAULT 'queued',
  cancel_wanted INTEGER NOT NULL DEFAULT 0, reason TEXT,
  plugin TEXT NOT NULL, seed TEXT NOT NULL, label TEXT NOT NULL, folder TEXT,
  threads INTEGER NOT NULL, time_limit REAL, memory_limit REAL,
  starts INTEGER NOT NULL DEFAULT 0, submitted REAL NOT NULL, started REAL, ended REAL,
  fun REAL, seconds REAL NOT NULL DEFAULT 0, nfev INTEGER NOT NULL DEFAULT 0,
  saved INTEGER NOT NULL DEFAULT 0,
  settings TEXT NOT NULL);
CREATE INDEX jobs_by_state ON jobs (state, id);

INSERT INTO jobs VALUES (1, 'done', 0, NULL, 'ripple.so', '18446744073709551615', 'a.ini', '/',
  1, NULL, NULL, 1, 1797865874.5, 1797865874.6, 1797865874.7, -3.0, 0.01, 500, 1,
'[problem]
plugin = ripple.so
dimension = 2
floor = -3
[prior]
kind = plugin
[search]
method = auto
seed = 18446744073709551615
polish = true
minima = 10
[clm]
shuffle_every = 5
shuffle_fraction = 0.2
rtol = 0.01
atol = 0.01
[stop]
max_evaluations = 500
target_tolerance = 1e-06
patience = 1
');

INSERT INTO jobs VALUES (2, 'failed', 0, 'ran past its time limit of 60 s', 'ripple.so', '2', '', NULL,
  2, 60.0, 512.0, 1, 1797865875.5, 1797865875.6, 1797865935.6, NULL, 0.0, 0, 0,
'[problem]
plugin = ripple.so
dimension = 2
floor = -3
[prior]
kind = plugin
[search]
method = auto
seed = 2
polish = true
minima = 10
[clm]
shuffle_every = 5
shuffle_fraction = 0.2
rtol = 0.01
atol = 0.01
[stop]
rounds = 1
target_tolerance = 1e-06
patience = 1
');

INSERT INTO jobs VALUES (3, 'running', 1, NULL, 'ripple.so', '3', '', NULL,
  1, NULL, NULL, 1, 1797865876.5, 1797865936.0, NULL, NULL, 0.0, 0, 0,
'[problem]
plugin = ripple.so
dimension = 2
floor = -3
[prior]
kind = plugin
[search]
method = auto
seed = 3
polish = true
minima = 10
[clm]
shuffle_every = 5
shuffle_fraction = 0.2
rtol = 0.01
atol = 0.01
[stop]
rounds = 1
target_tolerance = 1e-06
patience = 1
');

INSERT INTO jobs VALUES (4, 'running', 0, NULL, 'ripple.so', '4', '', '/a/folder/that/is/gone',
  1, NULL, NULL, 1, 1797865877.5, 1797865936.0, NULL, NULL, 0.0, 0, 0,
'[problem]
plugin = ripple.so
dimension = 2
floor = -3
[prior]
kind = plugin
[search]
method = auto
seed = 4
polish = true
minima = 10
[clm]
shuffle_every = 5
shuffle_fraction = 0.2
rtol = 0.01
atol = 0.01
[stop]
target = -3
target_tolerance = 1e-06
patience = 1
');

INSERT INTO jobs VALUES (5, 'queued', 0, NULL, 'ripple.so', '5', 'problem.floor=-6', NULL,
  1, 3600.0, NULL, 0, 1797865878.5, NULL, NULL, NULL, 0.0, 0, 0,
'[problem]
plugin = ripple.so
dimension = 2
floor = -6
[prior]
kind = plugin
[search]
method = auto
seed = 5
polish = true
minima = 10
[clm]
shuffle_every = 5
shuffle_fraction = 0.2
rtol = 0.01
atol = 0.01
[stop]
target = -6
target_tolerance = 1e-06
patience = 1
');
