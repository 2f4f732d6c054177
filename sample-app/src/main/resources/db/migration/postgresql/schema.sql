-- +migrate Snapshot: 004
-- A fresh install runs this in place of migrations 001 to 004. MigrationsTest keeps the two equal.

CREATE TABLE work (
  id    BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  title TEXT NOT NULL,
  words INTEGER
);

CREATE TABLE status (
  id   INTEGER PRIMARY KEY,
  name TEXT NOT NULL UNIQUE
);

INSERT INTO status (id, name) VALUES (1, 'sent'), (2, 'accepted'), (3, 'declined');

CREATE TABLE submission (
  id        BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  work_id   BIGINT NOT NULL REFERENCES work (id) ON DELETE CASCADE,
  journal   TEXT NOT NULL,
  status_id INTEGER NOT NULL DEFAULT 1 REFERENCES status (id)
);

CREATE INDEX submission_work ON submission (work_id);
