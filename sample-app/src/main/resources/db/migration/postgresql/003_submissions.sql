-- +migrate Depends: 001 002
CREATE TABLE submission (
  id        BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  work_id   BIGINT NOT NULL REFERENCES work (id) ON DELETE CASCADE,
  journal   TEXT NOT NULL,
  status_id INTEGER NOT NULL DEFAULT 1 REFERENCES status (id)
);

CREATE INDEX submission_work ON submission (work_id);
