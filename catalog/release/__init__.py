"""From fitted pumps to a release: revisions, change notes, the site and the reports."""
