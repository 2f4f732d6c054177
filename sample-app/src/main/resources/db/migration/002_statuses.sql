CREATE TABLE status (
  id   INTEGER PRIMARY KEY,
  name TEXT NOT NULL UNIQUE
);

INSERT INTO status (id, name) VALUES (1, 'sent'), (2, 'accepted'), (3, 'declined');
