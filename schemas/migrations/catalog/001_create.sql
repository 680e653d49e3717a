-- One row.
CREATE TABLE release (number INTEGER NOT NULL, settings VARCHAR NOT NULL);

-- In catalog order. `pump` is the fitted pump as JSON, and `field` the outline of its duties.
CREATE TABLE pumps (
    position INTEGER NOT NULL,
    series VARCHAR NOT NULL,
    model VARCHAR NOT NULL,
    speed_rpm DOUBLE,
    stages INTEGER NOT NULL,
    pump VARCHAR NOT NULL,
    field VARCHAR
);

CREATE TABLE documents (
    path VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,
    title VARCHAR NOT NULL,
    pump VARCHAR,
    revision INTEGER NOT NULL,
    sha256 VARCHAR NOT NULL
);

-- The logo, fonts and drawings, by their names in the settings.
CREATE TABLE assets (path VARCHAR NOT NULL, content BLOB NOT NULL);
