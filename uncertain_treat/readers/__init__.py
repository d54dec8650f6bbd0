"""From a user's files to rows: text, CSV, workbooks, sheets and monitoring data."""
