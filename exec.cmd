@rem The npm scripts start with `exec`, so that a signal sent to npm reaches Snapline and not a shell.
@rem Windows has no such command, and finds this file instead.
@%*
