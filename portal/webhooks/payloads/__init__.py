"""What each event says. No payload holds a code: nothing here reads the columns that have one."""
