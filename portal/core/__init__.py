"""What every package stands on: settings, database, unit of work, problems, jobs, files and keys."""
