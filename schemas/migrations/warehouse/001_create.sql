-- Values are SI unless a name says otherwise. Times are UTC.

-- The bytes of every source file, logo, font and drawing, as received.
CREATE TABLE contents (sha256 VARCHAR NOT NULL, content BLOB NOT NULL);

-- Each version of each file. `withdrawn_at` is set when it is changed or deleted.
CREATE TABLE source_files (
    file VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    received_at TIMESTAMP NOT NULL,
    withdrawn_at TIMESTAMP
);

-- Each test as it was read, and again if validation left points out. `digest` is that of `test`.
CREATE TABLE tests (
    digest VARCHAR NOT NULL,
    id VARCHAR NOT NULL,
    file VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    sheet VARCHAR,
    series VARCHAR NOT NULL,
    model VARCHAR NOT NULL,
    speed_rpm DOUBLE,
    diameter_m DOUBLE,
    serial VARCHAR,
    test VARCHAR NOT NULL
);

CREATE TABLE readings (
    test_digest VARCHAR NOT NULL,
    file_row INTEGER,
    quantity VARCHAR NOT NULL,
    value DOUBLE NOT NULL
);

-- At rated speed and density.
CREATE TABLE points (
    test_digest VARCHAR NOT NULL,
    file_row INTEGER,
    flow_m3s DOUBLE,
    head_m DOUBLE,
    power_w DOUBLE,
    efficiency DOUBLE,
    npsh_m DOUBLE,
    input_power_w DOUBLE
);

CREATE TABLE findings (
    run INTEGER NOT NULL,
    severity VARCHAR NOT NULL,
    rule VARCHAR NOT NULL,
    file VARCHAR,
    sheet VARCHAR,
    file_row INTEGER,
    model VARCHAR,
    test_id VARCHAR,
    message VARCHAR NOT NULL,
    waiver VARCHAR
);

-- `digest` is that of the pump and its field.
CREATE TABLE pumps (
    digest VARCHAR NOT NULL,
    series VARCHAR NOT NULL,
    model VARCHAR NOT NULL,
    speed_rpm DOUBLE,
    stages INTEGER NOT NULL,
    pump VARCHAR NOT NULL
);

CREATE TABLE fields (pump_digest VARCHAR NOT NULL, field VARCHAR NOT NULL);

-- Every revision of every document.
CREATE TABLE documents (
    path VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,
    title VARCHAR NOT NULL,
    pump VARCHAR,
    revision INTEGER NOT NULL,
    sha256 VARCHAR NOT NULL
);

CREATE TABLE document_contents (sha256 VARCHAR NOT NULL, content BLOB NOT NULL);

-- `release` is the JSON of its settings and of the digests of its pumps, tests and documents.
CREATE TABLE releases (
    number INTEGER NOT NULL,
    created_at TIMESTAMP NOT NULL,
    pumps INTEGER NOT NULL,
    documents INTEGER NOT NULL,
    restores INTEGER,
    release VARCHAR NOT NULL
);

CREATE TABLE changes (release INTEGER NOT NULL, position INTEGER NOT NULL, change VARCHAR NOT NULL);

-- The runs that came to their end. `inputs` is a digest of the files, settings and product version.
CREATE TABLE runs (
    number INTEGER NOT NULL,
    finished_at TIMESTAMP NOT NULL,
    inputs VARCHAR NOT NULL,
    release INTEGER NOT NULL,
    summary VARCHAR NOT NULL
);

-- What each stage made of each input. Any row may be deleted: the next run makes it again.
CREATE TABLE cache (stage VARCHAR NOT NULL, key VARCHAR NOT NULL, value VARCHAR NOT NULL, detail BLOB);
